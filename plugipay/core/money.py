"""Exact arithmetic on amounts, which are integers in a currency's smallest unit."""

import math
from decimal import Decimal
from fractions import Fraction

from babel.numbers import format_currency

from plugipay.core.currencies import EXPONENTS

MAX_AMOUNT = 10**15


def round_half_up(value: Fraction) -> int:
    return math.floor(value + Fraction(1, 2))


def tax_on(net: int, rate: Decimal) -> int:
    return round_half_up(net * Fraction(rate))


def tax_within(gross: int, rate: Decimal) -> int:
    return round_half_up(gross * Fraction(rate) / (1 + Fraction(rate)))


def share_of(tax_left: int, part: int, gross_left: int) -> int:
    """Always of what is left, so that parts which add up to the whole take exactly its tax."""
    return round_half_up(Fraction(tax_left * part, gross_left))


def to_major_units(amount: int, currency: str) -> Decimal:
    return Decimal(amount).scaleb(-EXPONENTS[currency])


def format_money(amount: int, currency: str, locale: str = "en") -> str:
    """`Rp5.550.000` in every language; other currencies as that language writes them."""
    if currency == "IDR":
        return f"{'-' if amount < 0 else ''}Rp{abs(amount):,}".replace(",", ".")
    decimals = EXPONENTS[currency]
    pattern = "¤#,##0" + ("." + "0" * decimals if decimals else "")
    return format_currency(
        to_major_units(amount, currency), currency, pattern, locale=locale, currency_digits=False
    )
