"""What was earned, counted when it was billed."""

from collections import Counter
from dataclasses import dataclass

from plugipay.core.db.sums import ExactSum
from plugipay.ledger.accounts import BAD_DEBT, OVER_REFUNDS, REFUNDS, REVENUE, TAX_PAYABLE
from plugipay.ledger.reports.period import Period, entries_between
from plugipay.ledger.selectors import SIGNED_AMOUNT
from plugipay.workspaces.tenancy import Tenant


@dataclass(frozen=True)
class ProfitAndLoss:
    """Any figure is negative when the period undid more than it did, as by voiding an earlier invoice."""

    revenue: int
    refunds: int
    bad_debt: int
    # Never part of the revenue, so it does not come off the net.
    tax: int

    @property
    def lines(self) -> dict[str, int]:
        """What each account adds to the net."""
        return {REVENUE: self.revenue, REFUNDS: -self.refunds, BAD_DEBT: -self.bad_debt}

    @property
    def net(self) -> int:
        return sum(self.lines.values())


def profit_and_loss(tenant: Tenant, period: Period, currency: str) -> ProfitAndLoss:
    entries = entries_between(tenant, period.start, period.end, currency)
    net_debits = Counter(dict(entries.values_list("code").annotate(net=ExactSum(SIGNED_AMOUNT))))
    return ProfitAndLoss(
        revenue=-net_debits[REVENUE],
        refunds=net_debits[REFUNDS] + net_debits[OVER_REFUNDS],
        bad_debt=net_debits[BAD_DEBT],
        tax=-net_debits[TAX_PAYABLE],
    )
