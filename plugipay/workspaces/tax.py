"""The tax that a total contains. It is worked out once, when a document is issued."""

from dataclasses import dataclass
from decimal import Decimal

from plugipay.core.money import tax_on, tax_within
from plugipay.workspaces.models import Workspace

RATE_PLACES = 6


@dataclass(frozen=True)
class ContainedTax:
    amount: int
    # None when there is no tax, or when a flat figure is neither the workspace's rate nor a whole percentage.
    rate: Decimal | None


def contained_tax(
    workspace: Workspace, *, total: int, currency: str, flat_tax: int = 0, exempt: bool = False
) -> ContainedTax:
    rate = workspace.tax_rate
    if flat_tax > 0:
        amount = min(flat_tax, total)
        return ContainedTax(amount, _named_rate(total - amount, flat_tax, rate))
    if currency == "IDR" and workspace.tax_enabled and not exempt:
        return ContainedTax(tax_within(total, rate), rate)
    return ContainedTax(0, None)


def effective_rate(net: int, tax: int) -> Decimal:
    """The tax as a fraction of what it was charged on, or 0 if it is more than that and so no rate at all."""
    return round(Decimal(tax) / net, RATE_PLACES) if 0 < tax <= net else Decimal(0)


def _named_rate(net: int, tax: int, usual: Decimal) -> Decimal | None:
    rates = (usual, round(effective_rate(net, tax), 2))
    return next((rate for rate in rates if tax_on(net, rate) == tax), None)
