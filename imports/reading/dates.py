"""Reading a date as a person writes it."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, tzinfo

from django.utils.translation import gettext as _

from imports.reading.cells import Cell, as_text, shown
from plugipay.core import times
from plugipay.core.errors import InvalidInput

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
MONTH_NAMES = [
    "january januari jan", "february februari pebruari feb peb", "march maret mar mrt", "april apr",
    "may mei", "june juni jun", "july juli jul", "august agustus aug agu agt ags agust agst",
    "september sep sept", "october oktober oct okt", "november nopember nov nop", "december desember dec des",
]  # fmt: skip
MONTHS = {name: month for month, names in enumerate(MONTH_NAMES, 1) for name in names.split()}
WEEKDAY = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|senin|selasa|rabu|kamis|jum'?at|sabtu|minggu)\b[,. ]+"
)
CLOCK = re.compile(r"(?:,? |t)\d{1,2}[:.]\d\d(?:[:.]\d\d(?:[.,]\d+)?)? ?(?:am|pm|wib|wita|wit)?$")
WITH_OFFSET = re.compile(r"\d{4}-\d\d-\d\d[t ][\d:.]+ ?(?:z|[+-]\d\d(?::?\d\d)?)")
YEAR_FIRST = re.compile(r"(\d{4})([-/. ]?)(\d\d?)\2(\d\d?)")
# `26-08-17` could begin or end with its year, so dashes need all four digits.
YEAR_LAST = re.compile(r"(\d\d?) ?[-/. ] ?(\d\d?)(?: ?[-/. ] ?(\d{4})|[/.](\d\d))")
DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
NAMED = [
    re.compile(rf"{DAY}[-/. ]*(?P<month>[a-z]+)[-/., ]*(?P<year>\d{{4}}|\d\d)"),
    re.compile(rf"(?P<month>[a-z]+)[-/. ]*{DAY}[-/., ]+(?P<year>\d{{4}})"),
    re.compile(rf"(?P<year>\d{{4}})[-/. ](?P<month>[a-z]+)[-/. ]{DAY}"),
]


def order_shown_by(cell: Cell) -> str | None:
    """The order that this date must be in, if it can only be in one."""
    if match := YEAR_LAST.fullmatch(_bare(cell)):
        first, second = int(match[1]), int(match[2])
        if min(first, second) <= 12 < max(first, second) <= 31:
            return DAY_FIRST if first > 12 else MONTH_FIRST
    return None


def read_date(cell: Cell, order: str, zone: tzinfo) -> date:
    with suppress(ValueError, OverflowError):
        day = cell if isinstance(cell, date) else _parse(_bare(cell), order, zone)
        if day and times.FIRST_YEAR <= day.year <= times.LAST_YEAR:
            return day
    message = _("“%(typed)s” is not a date. Write it like 2026-08-17 or 17 August 2026.")
    raise InvalidInput(message % {"typed": shown(cell)})


def _bare(cell: Cell) -> str:
    text = " ".join(unicodedata.normalize("NFKC", as_text(cell)[:100]).lower().replace("–", "-").split())
    return text if WITH_OFFSET.fullmatch(text) else CLOCK.sub("", WEEKDAY.sub("", text))


def _parse(text: str, order: str, zone: tzinfo) -> date | None:
    if WITH_OFFSET.fullmatch(text):
        return datetime.fromisoformat(text.upper()).astimezone(zone).date()
    if (match := YEAR_FIRST.fullmatch(text)) and (match[2] or len(text) == 8):
        return date(int(match[1]), int(match[3]), int(match[4]))
    if match := YEAR_LAST.fullmatch(text):
        day, month = (match[1], match[2]) if order == DAY_FIRST else (match[2], match[1])
        return date(_year(match[3] or match[4]), int(month), int(day))
    for pattern in NAMED:
        if (match := pattern.fullmatch(text)) and match["month"] in MONTHS:
            return date(_year(match["year"]), MONTHS[match["month"]], int(match["day"]))
    return None


def _year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)
