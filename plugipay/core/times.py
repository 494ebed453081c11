"""Times as the API writes them, and days as a workspace counts them."""

from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

# Far enough from datetime's own limits that no time zone or payment term can overflow it.
FIRST_YEAR = 1970
LAST_YEAR = 2999


def iso(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def iso_or_none(moment: datetime | None) -> str | None:
    return None if moment is None else iso(moment)


def to_milliseconds(moment: datetime) -> datetime:
    return moment.replace(microsecond=moment.microsecond // 1000 * 1000)


def now() -> datetime:
    """The time at the precision the API prints, so that a printed time filters exactly."""
    return to_milliseconds(datetime.now(UTC))


def start_of_day(day: date, zone: ZoneInfo) -> datetime:
    return datetime.combine(day, time.min, zone).astimezone(UTC)


def end_of_day(day: date, zone: ZoneInfo) -> datetime:
    return datetime.combine(day, time(23, 59, 59, 999_000, fold=1), zone).astimezone(UTC)
