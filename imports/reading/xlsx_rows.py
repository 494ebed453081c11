"""The rows of a workbook: of its visible sheets, the first whose headers rate best."""

import re
import warnings
from collections.abc import Callable, Iterator
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from itertools import islice
from typing import Any
from zipfile import ZipFile

from django.utils.translation import gettext as _

from imports.reading.cells import Cell, FormattedNumber, NumberedRow, tidy
from imports.reading.formats import MAX_COLUMNS, damaged, refusal
from plugipay.core.errors import Refusal
from plugipay.spreadsheets.columns import EXACT_DIGITS

Rate = Callable[[list[NumberedRow]], int]

SAMPLE_ROWS = 30
LAST_SHEET_ROW = 2**20
# Programs that write formulas without working them out leave cells that would read as empty.
UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
ERROR_VALUES = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"})
# `[$USD]`, `[$€-407]`, `"RM"` or a bare symbol. `[$-409]` only names a locale.
FOREIGN_MARK = re.compile(r'\[\$(?!Rp|IDR)([^\]-]+)|" ?(USD|SGD|EUR|AUD|RM) ?"|(?<!\[)([$€£¥])')
THREE_DECIMALS = re.compile(r"0\.000(?![0#])")

warnings.filterwarnings("ignore", module="openpyxl")


def xlsx_rows(content: bytes, notes: list[str], rate: Rate) -> Iterator[NumberedRow]:
    try:
        yield from _rows(content, notes, rate)
    except Refusal:
        raise
    except Exception as error:
        # A broken workbook can fail anywhere in the zip, XML and openpyxl layers.
        raise damaged() from error


def _rows(content: bytes, notes: list[str], rate: Rate) -> Iterator[NumberedRow]:
    # Slow to load, and every process loads this module.
    from openpyxl import load_workbook

    with ZipFile(BytesIO(content)) as archive:
        if any(b"<!DOCTYPE" in archive.read(name).replace(b"\0", b"") for name in archive.namelist()):
            raise damaged()
        workbook = load_workbook(BytesIO(content), read_only=True, data_only=True, keep_links=False)
        sheets = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]

        def rating(sheet: Any) -> tuple[int, bool]:
            first_rows = list(islice(_sheet_rows(sheet), SAMPLE_ROWS))
            return rate(first_rows), bool(first_rows)

        sheet = sheets[0]
        if len(sheets) > 1:
            sheet = max(sheets, key=rating)
            notes.append(_("Only the sheet “%(name)s” was read.") % {"name": sheet.title})
        if formula := UNCALCULATED.search(archive.read(sheet._worksheet_path)):
            message = _("The formula in cell %(cell)s has no result yet. Open the file and save it again.")
            raise refusal(message % {"cell": formula[1].decode()})
        yield from _sheet_rows(sheet)


def _sheet_rows(sheet: Any) -> Iterator[NumberedRow]:
    # The size that a sheet declares is often wrong.
    sheet.reset_dimensions()
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > LAST_SHEET_ROW:
            raise damaged()
        cells = [_cell(cell) for cell in row[: MAX_COLUMNS + 1]]
        if any(cell != "" for cell in cells):
            yield number, cells


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return tidy(re.sub(r"_x(00[01][0-9A-F])_", lambda code: chr(int(code[1], 16)), str(value)))
    # As the spreadsheet shows it: 0.1 + 0.2 is 0.3.
    number = Decimal(value if isinstance(value, int) else f"{value:.{EXACT_DIGITS}g}")
    if not number.is_finite():
        return str(value)
    if "%" in cell.number_format:
        return f"{(number * 100).normalize():f}%"
    if re.fullmatch("00+", cell.number_format) and number == int(number) and number < 10**EXACT_DIGITS:
        return f"{int(number):0{len(cell.number_format)}d}"
    return _with_format(number, cell.number_format)


def _with_format(number: Decimal, number_format: str) -> Decimal:
    mark, three_decimals = FOREIGN_MARK.search(number_format), THREE_DECIMALS.search(number_format)
    if not (mark or three_decimals):
        return number
    formatted = FormattedNumber(number)
    formatted.currency_mark = "".join(mark.groups("")) if mark else ""
    formatted.has_three_decimals = bool(three_decimals)
    return formatted
