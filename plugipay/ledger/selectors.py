from dataclasses import dataclass

from django.db.models import Case, F, Q, QuerySet, When

from plugipay.core.db.sums import ExactSum
from plugipay.ledger.models import LedgerEntry
from plugipay.workspaces.tenancy import Tenant

IS_DEBIT = Q(direction=LedgerEntry.Direction.DEBIT)
SIGNED_AMOUNT = Case(When(IS_DEBIT, then=F("amount")), default=-F("amount"))


@dataclass(frozen=True)
class Balance:
    code: str
    currency: str
    debits: int
    credits: int

    @property
    def net_debit(self) -> int:
        return self.debits - self.credits


def balances(tenant: Tenant) -> list[Balance]:
    return balances_of(LedgerEntry.within(tenant))


def balances_of(entries: QuerySet[LedgerEntry]) -> list[Balance]:
    rows = (
        entries.values_list("code", "currency")
        .annotate(
            debits=ExactSum("amount", filter=IS_DEBIT, default=0),
            credits=ExactSum("amount", filter=~IS_DEBIT, default=0),
        )
        .order_by("currency", "code")
    )
    return [Balance(*row) for row in rows]


def currencies_posted(tenant: Tenant) -> set[str]:
    """One step through an index for each. DISTINCT would read the whole ledger."""
    ordered = LedgerEntry.within(tenant).order_by("currency").values_list("currency", flat=True)
    found: set[str] = set()
    while currency := ordered.filter(currency__gt=max(found, default="")).first():
        found.add(currency)
    return found
