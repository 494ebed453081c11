"""Tax on sales by month, with the sales that it was charged on."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Q
from django.db.models.functions import TruncMonth

from plugipay.core.db.sums import ExactSum
from plugipay.ledger.accounts import REFUNDS, REVENUE, TAX_PAYABLE
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.reports.period import Period, entries_between
from plugipay.ledger.selectors import SIGNED_AMOUNT
from plugipay.workspaces.tenancy import Tenant


@dataclass(frozen=True)
class TaxMonth:
    """Voids and refunds count in the month that they happened, so a month can be negative."""

    start: date
    taxable_base: int = 0
    tax: int = 0
    untaxed_sales: int = 0

    @classmethod
    def total(cls, months: Sequence["TaxMonth"]) -> "TaxMonth":
        return cls(
            months[0].start,
            sum(month.taxable_base for month in months),
            sum(month.tax for month in months),
            sum(month.untaxed_sales for month in months),
        )


def ppn_by_month(tenant: Tenant, period: Period, currency: str) -> list[TaxMonth]:
    """One for every month, oldest first. A sale is taxable if what caused it has ever posted tax."""
    entries = entries_between(tenant, period.start, period.end, currency)
    is_sale, is_tax = Q(code__in=[REVENUE, REFUNDS]), Q(code=TAX_PAYABLE)
    # Not by transaction: a small credit note's share of the tax rounds to nothing.
    is_taxed = Q(source_id__in=LedgerEntry.within(tenant).filter(is_tax).values("source_id"))
    rows = (
        entries.filter(is_sale | is_tax)
        .values_list(TruncMonth("posted_at", tzinfo=period.zone))
        .annotate(
            base=ExactSum(SIGNED_AMOUNT, filter=is_sale & is_taxed, default=0),
            tax=ExactSum(SIGNED_AMOUNT, filter=is_tax, default=0),
            sales=ExactSum(SIGNED_AMOUNT, filter=is_sale, default=0),
        )
    )
    # Sales and tax are credits, so their sums come negative.
    posted = {
        start.date(): TaxMonth(start.date(), -base, -tax, base - sales) for start, base, tax, sales in rows
    }
    return [posted.get(month, TaxMonth(month)) for month in period.months()]
