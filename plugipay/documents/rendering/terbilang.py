"""An amount spelled out in Indonesian."""

import re

from babel.numbers import get_currency_name
from num2words import num2words

from plugipay.core.currencies import EXPONENTS

CURRENCIES_WITH_CENTS = {"AUD", "BND", "CAD", "EUR", "HKD", "MYR", "NZD", "SGD", "USD"}


def terbilang(amount: int, currency: str) -> str:
    decimals = EXPONENTS[currency]
    whole, fraction = divmod(amount, 10**decimals)
    unit = _unit(currency)
    if not fraction:
        words = f"{_spell(whole)} {unit}"
    elif currency in CURRENCIES_WITH_CENTS:
        words = f"{_spell(whole)} {unit} {_spell(fraction)} sen"
    else:
        digits = " ".join(_spell(int(digit)) for digit in f"{fraction:0{decimals}d}".rstrip("0"))
        words = f"{_spell(whole)} koma {digits} {unit}"
    return words[0].upper() + words[1:]


def _spell(number: int) -> str:
    # After a larger group, num2words writes a single thousand as "satu ribu".
    return re.sub(r"(juta|miliar|iliun) satu ribu", r"\1 seribu", num2words(number, lang="id"))


def _unit(currency: str) -> str:
    if currency == "IDR":
        return "rupiah"
    name = get_currency_name(currency, locale="id")
    return name if name.isupper() else name[0].lower() + name[1:]
