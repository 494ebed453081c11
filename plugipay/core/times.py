"""Times as the API writes them, and days as a workspace counts them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, date, datetime, time
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

# Far enough from datetime's own limits that no time zone or payment term can overflow it.
FIRST_YEAR = 1970
LAST_YEAR = 2999
END_OF_DAY = time(23, 59, 59, 999_000, fold=1)

_pretended: ContextVar[datetime | None] = ContextVar("pretended_time", default=None)


def iso(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def iso_or_none(moment: datetime | None) -> str | None:
    return None if moment is None else iso(moment)


def to_milliseconds(moment: datetime) -> datetime:
    return moment.replace(microsecond=moment.microsecond // 1000 * 1000)


def now() -> datetime:
    """The time at the precision the API prints, so that a printed time filters exactly."""
    return to_milliseconds(_pretended.get() or datetime.now(UTC))


@contextmanager
def pretending(moment: datetime) -> Iterator[None]:
    """Run services as of another time, for the demo, tests and benchmarks. A test clock does not use it."""
    token = _pretended.set(moment.astimezone(UTC))
    try:
        yield
    finally:
        _pretended.reset(token)


def start_of_day(day: date, zone: ZoneInfo) -> datetime:
    return datetime.combine(day, time.min, zone).astimezone(UTC)


def end_of_day(day: date, zone: ZoneInfo) -> datetime:
    return datetime.combine(day, END_OF_DAY, zone).astimezone(UTC)


def beginning(value: date | datetime, zone: ZoneInfo) -> datetime:
    return value if isinstance(value, datetime) else start_of_day(value, zone)


def deadline(value: date | datetime, zone: ZoneInfo) -> datetime:
    """A bare date lasts until that day ends."""
    return value if isinstance(value, datetime) else end_of_day(value, zone)


@cache
def time_zone_names() -> frozenset[str]:
    return frozenset(available_timezones() - {"localtime", "Factory"})
