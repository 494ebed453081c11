"""Names, addresses and the identifiers that spreadsheets damage by taking them for numbers."""

import re
from decimal import Decimal

from django.utils.translation import gettext as _
from pydantic import TypeAdapter, ValidationError

from imports.reading.cells import Cell, as_text, shown
from imports.reading.xlsx_rows import ERROR_VALUES
from plugipay.api.fields import Email
from plugipay.core.currencies import EXPONENTS
from plugipay.core.errors import InvalidInput
from plugipay.spreadsheets.columns import EXACT_DIGITS

SCIENTIFIC = re.compile(r"\d(?:[.,]\d+E\+?|E\+)\d+", re.IGNORECASE)
# Indonesian numbers begin with 0 or 62. Other countries' are written with a plus.
PHONE_WITHOUT_ZERO = re.compile(r"(?!62\d{8})[1-9]\d{7,11}|8\d\d[- ]\d{3,4}[- ]\d{3,5}")
NPWP_WITHOUT_ZERO = re.compile(r"[1-9]\d{12,13}")
# What a number format adds: 81,234,567,890 or 81234567890.0.
FORMATTED_NUMBER = re.compile(r"[1-9]\d{0,2}(?:,\d{3}){2,}(?:\.0+)?|[1-9]\d{7,}[.,]00?")
EMAIL: TypeAdapter[str] = TypeAdapter(Email)
LOCALES = {
    "en": "en",
    "english": "en",
    "inggris": "en",
    "bahasa inggris": "en",
    "id": "id",
    "indonesia": "id",
    "indonesian": "id",
    "bahasa indonesia": "id",
}
CURRENCY_NAMES = {
    "RP": "IDR",
    "RP.": "IDR",
    "RUPIAH": "IDR",
    "US$": "USD",
    "S$": "SGD",
    "RM": "MYR",
    "€": "EUR",
}


def read_text(cell: Cell, max_length: int = 255) -> str:
    text = as_text(cell)
    if text in ERROR_VALUES:
        raise _refusal(_("“%(typed)s” is a spreadsheet error, not a value."), cell)
    if len(text) > max_length:
        raise InvalidInput(
            _("This is longer than the limit of %(limit)s characters.") % {"limit": max_length}
        )
    return text


def read_name(cell: Cell) -> str:
    return " ".join(read_text(cell).split())


def read_address(cell: Cell) -> str:
    return read_text(cell, 500)


def read_email(cell: Cell) -> str:
    try:
        return EMAIL.validate_python(as_text(cell).removeprefix("mailto:"))
    except ValidationError:
        raise _refusal(_("“%(typed)s” is not an email address."), cell) from None


def read_identifier(cell: Cell, max_length: int = 255) -> str:
    if SCIENTIFIC.fullmatch(as_text(cell)) or (isinstance(cell, Decimal) and cell >= 10**EXACT_DIGITS):
        raise _damaged(cell)
    return read_text(cell, max_length)


def read_phone(cell: Cell) -> str:
    text = read_identifier(cell, 40)
    if PHONE_WITHOUT_ZERO.fullmatch(text) or FORMATTED_NUMBER.fullmatch(text):
        message = _("“%(typed)s” has lost its first 0 or +. Format the column as text, and type it again.")
        raise _refusal(message, cell)
    return text


def read_tax_id(cell: Cell) -> str:
    text = read_identifier(cell, 40)
    is_short_number = isinstance(cell, Decimal) and len(text) < EXACT_DIGITS
    if is_short_number or NPWP_WITHOUT_ZERO.fullmatch(text) or FORMATTED_NUMBER.fullmatch(text):
        raise _damaged(cell)
    return text


def read_locale(cell: Cell) -> str:
    if locale := LOCALES.get(re.split("[-_]", as_text(cell).lower())[0]):
        return locale
    raise _refusal(_("“%(typed)s” is not a language that documents come in. Use en or id."), cell)


def read_currency(cell: Cell) -> str:
    code = as_text(cell).upper()
    if (code := CURRENCY_NAMES.get(code, code)) in EXPONENTS:
        return code
    raise _refusal(_("“%(typed)s” is not a currency code, such as IDR or USD."), cell)


def _damaged(cell: Cell) -> InvalidInput:
    message = _(
        "“%(typed)s” was saved as a number, which loses digits. Format the column as text, and type it again."
    )
    return _refusal(message, cell)


def _refusal(message: str, cell: Cell) -> InvalidInput:
    return InvalidInput(message % {"typed": shown(cell)})
