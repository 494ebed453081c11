from calendar import monthrange
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from subscriptions.periods import Period, Schedule, period_in_words

ZONES = st.sampled_from(
    ["Asia/Jakarta", "Asia/Jayapura", "Pacific/Kiritimati", "America/Los_Angeles", "UTC"]
).map(ZoneInfo)
MONTH_ENDS = st.builds(
    lambda year, month, back: datetime(year, month, monthrange(year, month)[1] - back).date(),  # noqa: DTZ001
    st.integers(2023, 2101),
    st.integers(1, 12),
    st.integers(0, 3),
)
# Either side of local midnight, and of UTC's in Jakarta and in Los Angeles.
TIMES = st.sampled_from([time(0, 0), time(23, 59), time(6, 59), time(7, 0), time(15, 59), time(17, 0)])


@given(
    MONTH_ENDS, TIMES, ZONES, st.sampled_from([("month", 1), ("month", 3), ("year", 1)]), st.integers(0, 60)
)
def test_the_billing_day_holds_through_short_months_and_leap_years(day, at, zone, every, index):
    start = (
        Schedule(datetime.combine(day, at, zone).astimezone(UTC), zone, *every)
        .start_of(index)
        .astimezone(zone)
    )

    months = index * every[1] * (12 if every[0] == "year" else 1)
    assert (start.year - day.year) * 12 + start.month - day.month == months
    assert (start.day, start.time()) == (min(day.day, monthrange(start.year, start.month)[1]), at)


@given(
    MONTH_ENDS,
    TIMES,
    ZONES,
    st.sampled_from([("day", 1, 1), ("day", 10, 10), ("week", 2, 14)]),
    st.integers(0, 400),
)
def test_days_and_weeks_are_counted_on_the_local_calendar(day, at, zone, every, index):
    period = Schedule(datetime.combine(day, at, zone).astimezone(UTC), zone, *every[:2]).period(index)

    assert period.start.astimezone(zone).date() == day + timedelta(days=index * every[2])
    assert period.end.astimezone(zone).date() == day + timedelta(days=(index + 1) * every[2])


@pytest.mark.parametrize(
    ("start", "end", "locale", "words"),
    [
        ("2027-03-01", "2027-04-01", "en", "1–31 March 2027"),
        ("2028-01-31", "2028-02-29", "id", "31 Januari – 28 Februari 2028"),
        ("2026-12-15", "2027-01-15", "en", "15 December 2026 – 14 January 2027"),
        ("2027-03-01", "2027-03-02", "en", "1 March 2027"),
    ],
)
def test_a_period_is_printed_as_people_say_it(start, end, locale, words):
    period = Period(*(datetime.fromisoformat(f"{day}T03:00+07:00") for day in (start, end)))

    with translation.override(locale):
        assert period_in_words(period, ZoneInfo("Asia/Jakarta")) == words
