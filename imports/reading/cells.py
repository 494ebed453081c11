"""What a cell holds, once the file's format no longer matters."""

import re
import unicodedata
from datetime import date
from decimal import Decimal

from plugipay.spreadsheets.columns import FORMULA_START
from plugipay.spreadsheets.csv_file import FORMULA_INSIDE

# Only a workbook has numbers and dates. An empty cell is "".
Cell = str | Decimal | date
# A row's number as a spreadsheet shows it, and its cells.
NumberedRow = tuple[int, list[Cell]]

INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]"
)
AS_FORMULA = re.compile(r'="([^"]*)"')
INNER_GUARD = re.compile(r"(?<=[,;\t\n])'")
# How people write that there is nothing, and how Excel's accounting format writes zero.
DASH = re.compile(r"(?:Rp\.?|IDR|\$)? *[-–—]")


class FormattedNumber(Decimal):
    """A workbook's number whose format says something that its value does not."""

    currency_mark: str
    has_three_decimals: bool


def tidy(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    return unicodedata.normalize("NFC", INVISIBLE.sub("", text)).strip()


def unguarded(text: str) -> str:
    """Without the marks that keep a spreadsheet from taking a CSV's text for a number or a formula."""
    if text.startswith("=") and (formula := AS_FORMULA.fullmatch(text)):
        return formula[1]
    if "'" not in text:
        return text
    if text[0] == "'" and (FORMULA_START.match(text, 1) or re.match(r"'[\d(.,]", text)):
        text = text[1:].strip()

    def unless_a_guard(mark: re.Match[str]) -> str:
        around = text[mark.start() - 1] + text[mark.end() : mark.end() + 300]
        return "" if FORMULA_INSIDE.match(around, 1) else "'"

    return INNER_GUARD.sub(unless_a_guard, text)


def is_empty(cell: Cell) -> bool:
    return cell == "" or (isinstance(cell, str) and DASH.fullmatch(cell) is not None)


def as_text(cell: Cell) -> str:
    return f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def shown(cell: Cell) -> str:
    """Short enough for a message."""
    text = " ".join(as_text(cell).split())
    return text if len(text) <= 60 else f"{text[:59]}…"
