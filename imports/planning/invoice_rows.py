"""Reading each row of an invoice file, once its columns have shown how they are written."""

import re
from dataclasses import dataclass
from datetime import date, tzinfo
from functools import cache, partial

from django.utils.translation import gettext as _

from imports.planning.mapped_table import MappedTable
from imports.planning.plan import Choices
from imports.reading import details
from imports.reading.cells import Cell, shown
from imports.reading.dates import DAY_FIRST, MONTH_FIRST, order_shown_by, read_date
from imports.reading.numbers import decimal_mark_of, read_money, read_quantity
from plugipay.core.currencies import EXPONENTS
from plugipay.core.errors import InvalidInput
from plugipay.core.money import format_money

DEFAULT_CURRENCY = "IDR"
DECIMAL_MARKS = {"point": ".", "comma": ","}
PPN_RATES = (10, 11, 12)
DISCOUNT = re.compile(r"(?:diskon|discount|disc|potongan)\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class InvoiceRow:
    """None stands for a cell that is empty or could not be read."""

    number: int
    reference: str | None
    customer_name: str | None
    customer_email: str | None
    currency: str
    description: str | None
    quantity: int | None
    unit_amount: int | None
    tax: int | None
    due_date: date | None


def read_invoice_rows(mapped: MappedTable, choices: Choices, zone: tzinfo) -> list[InvoiceRow]:
    currencies = _currencies(mapped)
    marks = {
        name: DECIMAL_MARKS.get(choices.decimal_mark or "")
        or decimal_mark_of((mapped.cell(row, name), currencies[row[0]]) for row in mapped.table.rows)
        for name in ("quantity", "unit_amount", "tax")
    }
    order = choices.date_order or _date_order(mapped)
    day_of = cache(partial(read_date, order=order or DAY_FIRST, zone=zone))
    rows = []
    for row in mapped.rows():
        currency = currencies[row[0]]
        mapped.read(row, "currency", details.read_currency)
        has_quantity = mapped.cell(row, "quantity") != ""
        read = InvoiceRow(
            number=row[0],
            reference=mapped.read(row, "reference", details.read_identifier, required=True),
            customer_name=mapped.read(row, "customer_name", details.read_name),
            customer_email=mapped.read(row, "customer_email", details.read_email),
            currency=currency,
            description=mapped.read(row, "description", details.read_text, required=True),
            quantity=mapped.read(row, "quantity", read_quantity, marks["quantity"] or marks["unit_amount"])
            if has_quantity
            else 1,
            unit_amount=mapped.read(
                row, "unit_amount", read_money, currency, marks["unit_amount"], required=True
            ),
            tax=mapped.read(row, "tax", read_money, currency, marks["tax"]),
            due_date=mapped.read(row, "due_date", day_of) if order else None,
        )
        _refuse_tax_rate(mapped, read, mapped.cell(row, "tax"))
        mapped.preview(row, partial(_as_previewed, read))
        rows.append(read)
    _refuse_discounts(mapped)
    _refuse_swapped_dates(mapped)
    _require_foreign_currency_column(mapped)
    return rows


def _refuse_tax_rate(mapped: MappedTable, row: InvoiceRow, typed: Cell) -> None:
    """A bare 11 beside a price in the thousands is PPN's rate, not eleven rupiah."""
    is_rate = row.currency == "IDR" and row.tax in PPN_RATES and shown(typed)[0].isdigit()
    if is_rate and (row.unit_amount or 0) * (row.quantity or 1) >= 5000:
        message = _("“%(typed)s” looks like a rate. Give the tax as an amount, starting with Rp.")
        mapped.refuse(row.number, "tax", message % {"typed": shown(typed)})


def _refuse_discounts(mapped: MappedTable) -> None:
    """Leaving one out would bill the customer too much."""
    message = _("Discounts cannot be imported. Take “%(header)s” off the price, and remove that column.")
    for position, header in enumerate(mapped.table.headers):
        if DISCOUNT.match(header) and position not in mapped.positions.values():
            for number, cells in mapped.table.rows:
                if position < len(cells) and re.search("[1-9]", shown(cells[position])):
                    mapped.refuse(number, None, message % {"header": header})


def _require_foreign_currency_column(mapped: MappedTable) -> None:
    """Prices under `Harga (USD)` are not to fall back on rupiah."""
    header = mapped.table.headers[mapped.positions["unit_amount"]]
    codes = set(re.findall("[A-Z]+", header.upper())) & set(EXPONENTS) - {DEFAULT_CURRENCY, "ALL"}
    if "currency" not in mapped.positions and (codes or re.search("[$€£¥]", header)):
        message = _("“%(header)s” is not in rupiah. Add a currency column.")
        mapped.plan.refuse_file(message % {"header": header})


def _currencies(mapped: MappedTable) -> dict[int, str]:
    """Each row's currency: its own, or else its invoice's, or else rupiah."""
    own: dict[int, str] = {}
    by_reference: dict[Cell, str] = {}
    for row in mapped.table.rows:
        if (cell := mapped.cell(row, "currency")) != "":
            try:
                own[row[0]] = details.read_currency(cell)
            except InvalidInput:
                continue
            by_reference.setdefault(mapped.cell(row, "reference"), own[row[0]])
    return {
        row[0]: own.get(row[0]) or by_reference.get(mapped.cell(row, "reference"), DEFAULT_CURRENCY)
        for row in mapped.table.rows
    }


def _date_order(mapped: MappedTable) -> str | None:
    """None if the column contradicts itself."""
    first_rows = {mapped.cell(row, "due_date"): row[0] for row in reversed(mapped.table.rows)}
    examples = {order_shown_by(cell): cell for cell in first_rows}
    if MONTH_FIRST not in examples:
        return DAY_FIRST
    example = examples[MONTH_FIRST]
    if DAY_FIRST not in examples:
        message = _("“%(typed)s” has its month first, so the whole column was read that way.")
        mapped.note(first_rows[example], "due_date", message % {"typed": shown(example)})
        return MONTH_FIRST
    message = _("“%(typed)s” has its month first, but “%(other)s” has its day first.")
    both = {"typed": shown(example), "other": shown(examples[DAY_FIRST])}
    mapped.ask("dateOrder", first_rows[example], "due_date", message % both)
    return None


def _refuse_swapped_dates(mapped: MappedTable) -> None:
    """A spreadsheet set to the other order turns 05/08 into 8 May, and leaves 17/08 as text."""
    cells = {row[0]: mapped.cell(row, "due_date") for row in mapped.table.rows}
    dates = {number: cell for number, cell in cells.items() if isinstance(cell, date)}
    if not dates or any(day.day > 12 for day in dates.values()):
        return
    if text := next(
        (cell for cell in cells.values() if isinstance(cell, str) and order_shown_by(cell)), None
    ):
        message = _(
            "The day and month of %(day)s may be swapped, since your spreadsheet did not take “%(other)s” "
            "for a date. Type this column’s dates like 2026-08-17."
        )
        for number, day in dates.items():
            if day.day != day.month:
                mapped.refuse(number, "due_date", message % {"day": day, "other": shown(text)})


def _as_previewed(row: InvoiceRow) -> dict[str, object]:
    def money(amount: int | None) -> str | None:
        return None if amount is None else format_money(amount, row.currency)

    plain = ("reference", "customer_name", "customer_email", "currency", "description", "quantity")
    return {
        **{name: getattr(row, name) for name in plain},
        "unit_amount": money(row.unit_amount),
        "tax": money(row.tax),
        "due_date": row.due_date,
    }
