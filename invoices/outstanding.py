"""What is owed and what was paid, always per currency."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet

from invoices.models import OUTSTANDING, Invoice, Status
from plugipay.core.db.sums import ExactSum
from plugipay.ledger.running_totals import standing_totals
from plugipay.workspaces.tenancy import Tenant


@dataclass(frozen=True)
class Outstanding:
    currency: str
    outstanding: int = 0
    outstanding_count: int = 0
    overdue: int = 0
    overdue_count: int = 0


def outstanding_on(invoices: QuerySet[Invoice]) -> dict[str, Outstanding]:
    overdue = Q(status=Status.PAST_DUE)
    rows = (
        invoices.filter(status__in=OUTSTANDING)
        .values("currency")
        .annotate(
            outstanding=ExactSum("amount_due"),
            outstanding_count=Count("*"),
            overdue=ExactSum("amount_due", filter=overdue, default=0),
            overdue_count=Count("pk", filter=overdue),
        )
    )
    return {row["currency"]: Outstanding(**row) for row in rows}


def outstanding_in_total(tenant: Tenant) -> dict[str, Outstanding]:
    """`outstanding_on` every invoice, from the running totals."""
    found: dict[str, Outstanding] = {}
    for part in standing_totals(tenant):
        so_far, is_late = (
            found.get(part.currency, Outstanding(part.currency)),
            part.measure == Status.PAST_DUE,
        )
        found[part.currency] = Outstanding(
            part.currency,
            outstanding=so_far.outstanding + part.amount,
            outstanding_count=so_far.outstanding_count + part.invoices,
            overdue=part.amount if is_late else so_far.overdue,
            overdue_count=part.invoices if is_late else so_far.overdue_count,
        )
    return found


def owed_by_customers(tenant: Tenant, customer_ids: Iterable[str]) -> dict[str, list[tuple[int, str]]]:
    """Each customer's `(amount, currency)` pairs."""
    unpaid = Invoice.within(tenant).filter(
        customer__in=customer_ids, status__in=OUTSTANDING, amount_due__gt=0
    )
    owed = defaultdict(list)
    for customer_id, currency, amount in (
        unpaid.values_list("customer", "currency").annotate(ExactSum("amount_due")).order_by("currency")
    ):
        owed[customer_id].append((amount, currency))
    return owed


def paid_by_currency(invoices: QuerySet[Invoice]) -> dict[str, int]:
    return dict(invoices.filter(amount_paid__gt=0).values_list("currency").annotate(ExactSum("amount_paid")))
