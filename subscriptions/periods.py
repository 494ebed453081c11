"""Billing periods. Each is counted from the anchor, never from the last, so the billing day cannot drift."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta
from django.utils import dateformat

STEPS = {
    "day": relativedelta(days=1),
    "week": relativedelta(weeks=1),
    "month": relativedelta(months=1),
    "year": relativedelta(years=1),
}
PER_MONTH = {
    "day": Fraction(365, 12),
    "week": Fraction(52, 12),
    "month": Fraction(1),
    "year": Fraction(1, 12),
}


@dataclass(frozen=True)
class Period:
    start: datetime
    # Where the next one starts.
    end: datetime


@dataclass(frozen=True)
class Schedule:
    anchor: datetime
    zone: ZoneInfo
    interval: str
    interval_count: int

    def start_of(self, index: int) -> datetime:
        """The 31st becomes a shorter month's last day, and is the 31st again afterwards."""
        return (
            self.anchor.astimezone(self.zone) + STEPS[self.interval] * (self.interval_count * index)
        ).astimezone(UTC)

    def period(self, index: int) -> Period:
        return Period(self.start_of(index), self.start_of(index + 1))


def days_later(moment: datetime, days: int, zone: ZoneInfo) -> datetime:
    """By the local calendar, so that the time of day survives a change to or from summer time."""
    return (moment.astimezone(zone) + timedelta(days=days)).astimezone(UTC)


def days_between(earlier: datetime, later: datetime, zone: ZoneInfo) -> int:
    return (later.astimezone(zone).date() - earlier.astimezone(zone).date()).days


def period_in_words(period: Period, zone: ZoneInfo) -> str:
    """From its first day to its last, as people say it in the active language."""
    first = period.start.astimezone(zone).date()
    last = max(first, period.end.astimezone(zone).date() - timedelta(days=1))
    if first == last:
        return _day(last, "j F Y")
    if first.year != last.year:
        return f"{_day(first, 'j F Y')} – {_day(last, 'j F Y')}"
    if first.month != last.month:
        return f"{_day(first, 'j F')} – {_day(last, 'j F Y')}"
    return f"{first.day}–{_day(last, 'j F Y')}"


def _day(day: date, layout: str) -> str:
    return dateformat.format(day, layout)
