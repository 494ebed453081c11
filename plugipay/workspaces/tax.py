"""The tax that a total contains. It is worked out once, when a document is issued."""

from dataclasses import dataclass
from decimal import Decimal

from plugipay.core.money import tax_on, tax_within
from plugipay.workspaces.models import Workspace


@dataclass(frozen=True)
class ContainedTax:
    amount: int
    # None when there is no tax, or when a flat figure does not follow from the workspace's rate.
    rate: Decimal | None


def contained_tax(
    workspace: Workspace, *, total: int, currency: str, flat_tax: int = 0, exempt: bool = False
) -> ContainedTax:
    rate = workspace.tax_rate
    if flat_tax > 0:
        amount = min(flat_tax, total)
        return ContainedTax(amount, rate if tax_on(total - amount, rate) == flat_tax else None)
    if currency == "IDR" and workspace.tax_enabled and not exempt:
        return ContainedTax(tax_within(total, rate), rate)
    return ContainedTax(0, None)
