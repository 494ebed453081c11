"""An invoice's arithmetic, and its limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from invoices.models import Invoice
from plugipay.core.errors import InvalidInput
from plugipay.core.money import MAX_AMOUNT, share_of, tax_on

MAX_LINES = 1000


@dataclass(frozen=True)
class NewLine:
    description: str
    quantity: int
    unit_amount: int
    price_id: str | None = None
    metadata: dict[str, str] | None = None

    @property
    def amount(self) -> int:
        return self.quantity * self.unit_amount


@dataclass(frozen=True)
class Totals:
    subtotal: int
    total: int


def add_up(lines: Sequence[NewLine], *, discount: int, tax: int) -> Totals:
    if not 1 <= len(lines) <= MAX_LINES:
        raise InvalidInput(_("An invoice has from 1 to 1,000 lines."), field="lines")
    for index, line in enumerate(lines):
        _require_within_limit(line.amount, f"lines[{index}].quantity")
    subtotal = sum(line.amount for line in lines)
    total = max(0, subtotal - discount + tax)
    _require_within_limit(subtotal, "lines")
    _require_within_limit(total, "tax")
    return Totals(subtotal, total)


def tax_share(invoice: Invoice, amount: int) -> int:
    """The tax inside an amount that is credited or refunded."""
    gross_left = invoice.total - invoice.amount_credited - invoice.amount_refunded
    return share_of(invoice.contained_tax - invoice.tax_credited - invoice.tax_refunded, amount, gross_left)


def _require_within_limit(amount: int, field: str) -> None:
    if amount > MAX_AMOUNT:
        raise InvalidInput(_("This brings an amount above the limit of 10^15."), field=field)


def tax_at_rate(lines: Sequence[NewLine], *, discount: int, rate: Decimal) -> int:
    """The flat figure that adds `rate` to what is left after the discount."""
    return tax_on(max(0, sum(line.amount for line in lines) - discount), rate)
