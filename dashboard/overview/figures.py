"""The overview's figures for each currency."""

from dataclasses import dataclass
from datetime import date

from dateutil.relativedelta import relativedelta

from invoices.models import Invoice
from invoices.receivables import Receivable, invoiced_by_month, receivables
from plugipay.core import times
from plugipay.ledger.selectors import collected_by_month
from plugipay.workspaces.tenancy import Tenant

MONTHS_SHOWN = 6
HOME_CURRENCY = "IDR"


@dataclass(frozen=True)
class Month:
    start: date
    invoiced: int
    collected: int


@dataclass(frozen=True)
class Figures:
    currency: str
    receivable: Receivable
    # Oldest first; the last is this month.
    months: list[Month]

    @property
    def this_month(self) -> Month:
        return self.months[-1]

    @property
    def last_month(self) -> Month:
        return self.months[-2]


def figures_by_currency(tenant: Tenant) -> list[Figures]:
    """Rupiah first. With nothing to show yet, rupiah at zero."""
    zone = tenant.workspace.zone
    this_month = times.now().astimezone(zone).date().replace(day=1)
    starts = [this_month - relativedelta(months=back) for back in reversed(range(MONTHS_SHOWN))]
    since = times.start_of_day(starts[0], zone)
    owed = receivables(Invoice.within(tenant))
    invoiced, collected = invoiced_by_month(tenant, since), collected_by_month(tenant, since)
    currencies = {*owed, *(currency for currency, _ in [*invoiced, *collected])} or {HOME_CURRENCY}
    return [
        Figures(
            currency,
            owed.get(currency, Receivable(currency)),
            [
                Month(start, invoiced.get((currency, start), 0), collected.get((currency, start), 0))
                for start in starts
            ],
        )
        for currency in sorted(currencies, key=lambda code: (code != HOME_CURRENCY, code))
    ]
