"""What is owed and what was invoiced, always per currency."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Count, F, Q, QuerySet, Sum
from django.db.models.functions import TruncMonth

from invoices.models import OUTSTANDING, Invoice, Status
from plugipay.workspaces.tenancy import Tenant


@dataclass(frozen=True)
class Receivable:
    currency: str
    outstanding: int = 0
    outstanding_count: int = 0
    overdue: int = 0
    overdue_count: int = 0


def receivables(invoices: QuerySet[Invoice]) -> dict[str, Receivable]:
    overdue = Q(status=Status.PAST_DUE)
    rows = (
        invoices.filter(status__in=OUTSTANDING)
        .values("currency")
        .annotate(
            outstanding=Sum("amount_due"),
            outstanding_count=Count("*"),
            overdue=Sum("amount_due", filter=overdue, default=0),
            overdue_count=Count("pk", filter=overdue),
        )
    )
    return {row["currency"]: Receivable(**row) for row in rows}


def owed_by_customers(tenant: Tenant, customer_ids: Iterable[str]) -> dict[str, list[tuple[int, str]]]:
    """Each customer's `(amount, currency)` pairs."""
    unpaid = Invoice.within(tenant).filter(
        customer__in=customer_ids, status__in=OUTSTANDING, amount_due__gt=0
    )
    owed = defaultdict(list)
    for customer_id, currency, amount in (
        unpaid.values_list("customer", "currency").annotate(Sum("amount_due")).order_by("currency")
    ):
        owed[customer_id].append((amount, currency))
    return owed


def paid_by_currency(invoices: QuerySet[Invoice]) -> dict[str, int]:
    return dict(invoices.filter(amount_paid__gt=0).values_list("currency").annotate(Sum("amount_paid")))


def invoiced_by_month(tenant: Tenant, since: datetime) -> dict[tuple[str, date], int]:
    """Totals less credit notes, by currency and the local month of issue. Void invoices do not count."""
    issued = Invoice.within(tenant).filter(issued_at__gte=since).exclude(status=Status.VOID)
    rows = issued.values_list("currency", TruncMonth("issued_at", tzinfo=tenant.workspace.zone)).annotate(
        net=Sum(F("total") - F("amount_credited"))
    )
    return {(currency, month.date()): total for currency, month, total in rows}
