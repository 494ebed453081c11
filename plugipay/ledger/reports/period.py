"""The stretch of time that a report covers."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

from django.db.models import QuerySet

from plugipay.core import times
from plugipay.ledger.models import LedgerEntry
from plugipay.workspaces.tenancy import Tenant

# For a report that has a row for every day or month.
MAX_YEARS = 10
MAX_DAYS = MAX_YEARS * 366
MILLISECOND = timedelta(milliseconds=1)

PeriodUnit = Literal["month", "year"]


@dataclass(frozen=True)
class Period:
    """Both ends are included."""

    start: datetime
    end: datetime
    zone: ZoneInfo

    @classmethod
    def between(
        cls,
        start: date | datetime | None,
        end: date | datetime | None,
        zone: ZoneInfo,
        *,
        default: PeriodUnit,
    ) -> "Period":
        """A date is a whole day. It ends today, and starts with its last month or year, unless told."""
        last = times.deadline(end or today(zone), zone)
        start = start or start_of(default, last.astimezone(zone).date())
        return cls(start if isinstance(start, datetime) else times.start_of_day(start, zone), last, zone)

    @property
    def first_day(self) -> date:
        return self.start.astimezone(self.zone).date()

    @property
    def last_day(self) -> date:
        return self.end.astimezone(self.zone).date()

    @property
    def is_reversed(self) -> bool:
        return self.end < self.start

    @property
    def day_count(self) -> int:
        return (self.last_day - self.first_day).days + 1

    def days(self) -> list[date]:
        first = self.first_day
        return [first + timedelta(days=offset) for offset in range(self.day_count)]

    def months(self) -> list[date]:
        return sorted({start_of("month", day) for day in self.days()})


def today(zone: ZoneInfo) -> date:
    return times.now().astimezone(zone).date()


def start_of(unit: PeriodUnit, day: date) -> date:
    return day.replace(day=1, month=1 if unit == "year" else day.month)


def entries_between(
    tenant: Tenant, start: datetime | None, end: datetime | None, currency: str | None
) -> QuerySet[LedgerEntry]:
    entries = LedgerEntry.within(tenant)
    if start:
        entries = entries.filter(posted_at__gte=start)
    if end:
        # A provider's time may be finer than ours, and must not fall between two days.
        entries = entries.filter(posted_at__lt=end + MILLISECOND)
    return entries.filter(currency=currency) if currency else entries
