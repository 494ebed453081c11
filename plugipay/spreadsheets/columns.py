"""What a column holds, and the rules that every format shares."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from enum import Enum, auto
from operator import attrgetter
from typing import Any, NamedTuple

from django_stubs_ext import StrOrPromise

from plugipay.core.money import to_major_units

FORMULA_START = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
# A spreadsheet rounds a number to this many significant digits.
EXACT_DIGITS = 15


class Kind(Enum):
    TEXT = auto()
    # Text that may look like a number: a phone, an NPWP, a bank's reference.
    IDENTIFIER = auto()
    INTEGER = auto()
    # A `Money`, or a plain pair like it.
    AMOUNT = auto()
    # An aware datetime.
    TIME = auto()
    # A date, or an aware datetime of which people see only the day.
    DAY = auto()


class Money(NamedTuple):
    amount: int
    currency: str


@dataclass(frozen=True)
class Column:
    """`read` takes a row and gives its value, or None for an empty cell."""

    header: StrOrPromise
    kind: Kind
    read: Callable[[Any], Any]
    # In characters, for XLSX. By default, what the kind usually needs.
    width: int | None = None

    @classmethod
    def of(cls, header: StrOrPromise, kind: Kind, attribute: str, width: int | None = None) -> "Column":
        """One attribute of the row. An amount is in the row's `currency`."""
        read = attrgetter(attribute, "currency") if kind is Kind.AMOUNT else attrgetter(attribute)
        return cls(header, kind, read, width)


def in_major_units(money: tuple[int, str]) -> str:
    return f"{to_major_units(*money):f}"


def would_be_rounded(number: int) -> bool:
    return len(str(abs(number)).rstrip("0")) > EXACT_DIGITS


def wall_clock(moment: datetime, zone: tzinfo) -> datetime:
    """In whole seconds, or a spreadsheet would round a day's last millisecond into the next day."""
    return moment.astimezone(zone).replace(tzinfo=None, microsecond=0)


def local_day(value: date, zone: tzinfo) -> date:
    return value.astimezone(zone).date() if isinstance(value, datetime) else value
