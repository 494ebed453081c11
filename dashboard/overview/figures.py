"""The overview's figures for each currency."""

from dataclasses import dataclass
from datetime import date

from dateutil.relativedelta import relativedelta

from invoices.outstanding import Outstanding, outstanding_in_total
from invoices.running_totals import INVOICED
from plugipay.core import times
from plugipay.core.currencies import HOME_CURRENCY, home_first
from plugipay.ledger.running_totals import COLLECTED, monthly_totals
from plugipay.workspaces.tenancy import Tenant

MONTHS_SHOWN = 6


@dataclass(frozen=True)
class Month:
    start: date
    invoiced: int
    collected: int


@dataclass(frozen=True)
class Figures:
    currency: str
    receivable: Outstanding
    # Oldest first; the last is this month.
    months: list[Month]

    @property
    def this_month(self) -> Month:
        return self.months[-1]


def figures_by_currency(tenant: Tenant) -> list[Figures]:
    """Rupiah first. With nothing to show yet, rupiah at zero."""
    zone = tenant.workspace.zone
    this_month = times.now().astimezone(zone).date().replace(day=1)
    starts = [this_month - relativedelta(months=back) for back in reversed(range(MONTHS_SHOWN))]
    owed, monthly = outstanding_in_total(tenant), monthly_totals(tenant, starts)
    currencies = {*owed, *(currency for _, currency, _ in monthly)} or {HOME_CURRENCY}
    return [
        Figures(
            currency,
            owed.get(currency, Outstanding(currency)),
            [
                Month(
                    start, *(monthly.get((measure, currency, start), 0) for measure in (INVOICED, COLLECTED))
                )
                for start in starts
            ],
        )
        for currency in sorted(currencies, key=home_first)
    ]
