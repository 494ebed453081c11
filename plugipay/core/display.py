"""Amounts and dates as people read them, in the active language and time zone."""

from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache

from babel.numbers import format_decimal
from django.conf import settings
from django.utils import dateformat, timezone, translation

from plugipay.core.money import format_money
from plugipay.core.times import END_OF_DAY


def language() -> str:
    return (translation.get_language() or settings.LANGUAGE_CODE).partition("-")[0]


def money(amount: int, currency: str) -> str:
    return format_money(amount, currency, language())


def quantity(count: int, currency: str) -> str:
    """Grouped like the amounts beside it, so that a dot never means two things in one row."""
    return _decimal(count, None, "id" if currency == "IDR" else language())


def percent(rate: Decimal) -> str:
    return _decimal(rate * 100, "0.####", language()) + "%"


@lru_cache(maxsize=1024)
def _decimal(number: int | Decimal, pattern: str | None, locale: str) -> str:
    return format_decimal(number, pattern, locale=locale)


def long_date(day: date) -> str:
    """`12 May 2026`"""
    return dateformat.format(timezone.localtime(day) if isinstance(day, datetime) else day, "j F Y")


def long_datetime(moment: datetime) -> str:
    """`12 May 2026, 17:42 WIB`"""
    local = timezone.localtime(moment)
    if local.time() == END_OF_DAY:
        # Someone gave only a date, so there is no time to show.
        return long_date(moment)
    clock = f"{local:%H.%M}" if language() == "id" else f"{local:%H:%M}"
    zone = local.tzname() or ""
    return f"{long_date(moment)}, {clock} {zone if zone.isalpha() else f'UTC{zone}'}"
