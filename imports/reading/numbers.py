"""Amounts and quantities, where the rest of the column says which mark is the decimal one."""

from collections.abc import Iterable
from decimal import Decimal

from django.utils.translation import gettext as _

from imports.reading.cells import Cell, FormattedNumber, as_text, shown
from plugipay.core.errors import InvalidInput
from plugipay.core.money import MAX_AMOUNT
from plugipay.core.typed_amounts import AmbiguousAmount, read_amount, readings


def decimal_mark_of(cells: Iterable[tuple[Cell, str]]) -> str | None:
    """The one mark that a column's figures, each given with its currency, point to."""
    marks: set[str] = set()
    for cell, currency in set(cells):
        try:
            possible = readings(cell, currency) if isinstance(cell, str) else {}
        except InvalidInput:
            continue
        if len(possible) == 1:
            marks |= possible.keys()
    return marks.pop() if len(marks) == 1 else None


def read_money(cell: Cell, currency: str, decimal_mark: str | None) -> int:
    mark = cell.currency_mark if isinstance(cell, FormattedNumber) else ""
    if currency == "IDR":
        _refuse_lost_thousands(cell)
    if isinstance(cell, Decimal):
        return read_amount(f"{mark}{cell.normalize():f}", currency, decimal_mark=".")
    try:
        return read_amount(as_text(cell), currency)
    except AmbiguousAmount:
        if decimal_mark is None:
            raise _doubt(as_text(cell), set(readings(as_text(cell), currency).values())) from None
        return read_amount(as_text(cell), currency, decimal_mark=decimal_mark)


def read_quantity(cell: Cell, decimal_mark: str | None) -> int:
    _refuse_lost_thousands(cell)
    if isinstance(cell, Decimal):
        values = {cell}
    else:
        text = as_text(cell)
        try:
            possible = readings(text, "IDR") if text[0].isdigit() and text[-1].isdigit() else {}
        except InvalidInput:
            possible = {}
        values = set(possible.values())
        if len(values) > 1:
            if decimal_mark is None:
                raise _doubt(text, values)
            values = {possible[decimal_mark]}
    for value in values:
        if 1 <= value <= MAX_AMOUNT and value == int(value):
            return int(value)
    raise InvalidInput(_("“%(typed)s” is not a whole number of 1 or more.") % {"typed": shown(cell)})


def _refuse_lost_thousands(cell: Cell) -> None:
    """An English spreadsheet takes a typed 150.000 for 150, and may still show it as typed."""
    if isinstance(cell, FormattedNumber) and cell.has_three_decimals and 0 < cell < 1000:
        message = _("This cell shows “%(typed)s” but holds %(value)s. Type it again with no separators.")
        raise InvalidInput(message % {"typed": f"{cell:.3f}", "value": shown(cell)})


def _doubt(typed: str, values: set[Decimal]) -> AmbiguousAmount:
    both = {"larger": max(values), "smaller": f"{min(values).normalize():f}"}
    return AmbiguousAmount(_("“%(typed)s” could mean %(larger)s or %(smaller)s.") % {"typed": typed, **both})
