"""What is owed, by how many calendar days it is late in the workspace's time zone."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from zoneinfo import ZoneInfo

from django.db.models import Q
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from invoices.models import OUTSTANDING, Invoice
from plugipay.core import times
from plugipay.core.currencies import home_first
from plugipay.core.db.filters import filter_given
from plugipay.core.db.sums import ExactSum
from plugipay.workspaces.tenancy import Tenant

OWING = Q(amount_due__gt=0)
OWED = Q(status__in=OUTSTANDING) & OWING


@dataclass(frozen=True)
class Age:
    key: str
    label: Promise
    # Days late, both included.
    fewest: int | None
    most: int | None

    def condition(self, day: date, zone: ZoneInfo) -> Q:
        """The invoices of this age on that day. One with no due date is never late."""

        def more_days_late_than(days: int) -> Q:
            return Q(due_at__lt=times.start_of_day(day - timedelta(days=days), zone))

        late_enough = Q() if self.fewest is None else more_days_late_than(self.fewest - 1)
        return late_enough if self.most is None else late_enough & ~more_days_late_than(self.most)


AGES = {
    age.key: age
    for age in (
        Age("not_due", _("Not yet due"), None, 0),
        Age("1_30", _("1–30 days late"), 1, 30),
        Age("31_60", _("31–60 days late"), 31, 60),
        Age("61_90", _("61–90 days late"), 61, 90),
        Age("over_90", _("Over 90 days late"), 91, None),
    )
}


@dataclass(frozen=True)
class Debtor:
    id: str
    name: str | None
    email: str | None
    phone: str | None
    # By the age's key.
    amounts: dict[str, int]

    def __str__(self) -> str:
        return self.name or self.email or self.phone or self.id

    @property
    def total(self) -> int:
        return sum(self.amounts.values())


@dataclass(frozen=True)
class Aging:
    currency: str
    # Whoever owes most comes first.
    debtors: list[Debtor]

    @property
    def amounts(self) -> dict[str, int]:
        return {key: sum(debtor.amounts[key] for debtor in self.debtors) for key in AGES}

    @property
    def total(self) -> int:
        return sum(debtor.total for debtor in self.debtors)


def owing_at_age(age: Age | None, day: date, zone: ZoneInfo) -> Q:
    """Which outstanding invoices are behind one of the report's figures. With no age, behind a total."""
    return OWING & age.condition(day, zone) if age else OWING


def aging_by_currency(tenant: Tenant, day: date, currency: str | None = None) -> list[Aging]:
    """Today's debts, in one query. Rupiah first; a currency in which nothing is owed is left out."""
    zone = tenant.workspace.zone
    sums = {
        f"due_{key}": ExactSum("amount_due", filter=age.condition(day, zone), default=0)
        for key, age in AGES.items()
    }
    owed = filter_given(Invoice.within(tenant).filter(OWED), currency=currency)
    customer = ("customer", "customer__name", "customer__email", "customer__phone")
    rows = owed.values_list("currency", *customer).annotate(**sums)
    debtors = defaultdict(list)
    for code, customer_id, name, email, phone, *amounts in rows:
        debtors[code].append(Debtor(customer_id, name, email, phone, dict(zip(AGES, amounts, strict=True))))
    return [
        Aging(code, sorted(debtors[code], key=lambda debtor: (-debtor.total, debtor.id)))
        for code in sorted(debtors, key=home_first)
    ]
