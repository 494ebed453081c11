"""Reading an amount as a person types it, in major units. What could mean two things is refused."""

import re
import unicodedata
from decimal import Decimal
from functools import cache

from babel.numbers import get_currency_symbol
from django.utils.translation import gettext as _

from plugipay.core.currencies import EXPONENTS
from plugipay.core.errors import InvalidInput
from plugipay.core.money import MAX_AMOUNT, to_major_units

MAX_LENGTH = 60
# An optional currency mark, the figure, Indonesia's closing `,-`, and an optional mark after it.
TYPED = re.compile(
    r"(?P<before>[^\d\s.,'-]+)?(?:(?<=[a-zA-Z])\.)? ?"
    r"(?P<figure>\d[\d.,' ]*?)(?:[.,]-{1,2})?"
    r" ?(?P<after>[^\d\s.,'-]+)?",
    re.ASCII,
)
LOOKALIKES = str.maketrans("’–—−", "'---")


class AmbiguousAmount(InvalidInput):
    pass


def read_amount(
    typed: str, currency: str, *, decimal_mark: str | None = None, field: str | None = None
) -> int:
    """The amount in the currency's smallest unit. Pass `decimal_mark` if the writer's habit is known."""
    figure = _figure(typed, currency, field)
    values = {mark: value for mark in decimal_mark or ".," if (value := _value(figure, mark)) is not None}
    if not values:
        raise _unreadable(typed, field)
    exponent = EXPONENTS[currency]
    # Where there are no cents, `1.500` can only be fifteen hundred.
    if len(set(values.values())) > 1 and exponent:
        smaller, larger = sorted(values.values())
        message = _("“%(typed)s” could mean %(larger)s or %(smaller)s. Type it as one of those.")
        readings = {"larger": f"{larger:.0f}", "smaller": _unmistakably(smaller, exponent)}
        raise AmbiguousAmount(message % {"typed": typed.strip(), **readings}, field=field)
    amount = max(values.values()).scaleb(exponent)
    if amount > MAX_AMOUNT:
        raise InvalidInput(
            _("“%(typed)s” is above the largest amount allowed.") % {"typed": typed.strip()}, field=field
        )
    if amount != int(amount) or _has_stray_decimals(values, exponent):
        message = _("“%(typed)s” has more decimals than %(currency)s allows.")
        raise InvalidInput(message % {"typed": typed.strip(), "currency": currency}, field=field)
    return int(amount)


def readings(typed: str, currency: str) -> dict[str, Decimal]:
    """What the figure comes to under each decimal mark that it can have been written with."""
    figure = _figure(typed, currency, None)
    return {mark: value for mark in ".," if (value := _value(figure, mark)) is not None}


def write_amount(amount: int, currency: str) -> str:
    """An amount for a form field, which `read_amount` reads back exactly."""
    if currency == "IDR":
        return f"{amount:,}".replace(",", ".")
    return _unmistakably(to_major_units(amount, currency), EXPONENTS[currency])


def _figure(typed: str, currency: str, field: str | None) -> str:
    text = " ".join(unicodedata.normalize("NFKC", typed[: MAX_LENGTH * 4]).translate(LOOKALIKES).split())
    if re.match(r"\D*[-(] ?\D*\d", text):
        raise InvalidInput(_("An amount cannot be negative."), field=field)
    match = TYPED.fullmatch(text) if len(text) <= MAX_LENGTH else None
    if match is None:
        raise _unreadable(typed, field)
    for mark in filter(None, (match["before"], match["after"])):
        if mark.casefold() not in _marks(currency):
            message = _("“%(typed)s” is not an amount in %(currency)s.")
            raise InvalidInput(message % {"typed": typed.strip(), "currency": currency}, field=field)
    return match["figure"].strip()


def _value(figure: str, decimal_mark: str) -> Decimal | None:
    group_marks = re.escape(".,' ".replace(decimal_mark, ""))
    whole = rf"\d+|[1-9]\d{{0,2}}(?P<group>[{group_marks}])\d{{3}}(?:(?P=group)\d{{3}})*"
    match = re.fullmatch(rf"(?P<whole>{whole})(?:{re.escape(decimal_mark)}(?P<fraction>\d+))?", figure)
    if match is None:
        return None
    return Decimal(f"{re.sub(r'[^0-9]', '', match['whole'])}.{match['fraction'] or ''}")


def _has_stray_decimals(values: dict[str, Decimal], exponent: int) -> bool:
    """`1500.000` rupiah is more likely a million and a half, mistyped, than fifteen hundred."""
    return exponent < 3 and max(values.values()).as_tuple().exponent == -3


def _unmistakably(value: Decimal, exponent: int) -> str:
    """Exactly three decimals would look like a thousands group, so those get a fourth."""
    decimals = max(exponent, -int(value.normalize().as_tuple().exponent))
    return f"{value:.{4 if decimals == 3 else decimals}f}"


def _unreadable(typed: str, field: str | None) -> InvalidInput:
    message = _("“%(typed)s” is not an amount. Type it like 1.500.000 or 49.90.")
    return InvalidInput(message % {"typed": typed.strip()[:MAX_LENGTH]}, field=field)


@cache
def _marks(currency: str) -> frozenset[str]:
    symbols = {get_currency_symbol(currency, locale) for locale in ("en", "id")}
    # `A$` is also typed as plain `$`.
    bare = {symbol.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ") for symbol in symbols}
    local = {"IDR": {"Rp", "rupiah"}, "SGD": {"S$", "$"}, "MYR": {"RM"}}.get(currency, set())
    return frozenset(mark.casefold() for mark in {currency, *symbols, *local, *(bare - {"p"})} if mark)
