"""Reading a report's `from` and `to`."""

import re
from datetime import date, datetime
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import Field, ValidatorFunctionWrapHandler, WrapValidator

from plugipay.api.fields import Currency, TimeFilter
from plugipay.api.inputs import Query
from plugipay.core import times
from plugipay.core.currencies import HOME_CURRENCY
from plugipay.core.errors import InvalidInput
from plugipay.ledger.reports.period import MAX_DAYS, Period, PeriodUnit

FORMS = "A date, which is a whole day in the workspace's time zone, a time, or an epoch."


def _keep_bare_date(value: str, read_time: ValidatorFunctionWrapHandler) -> date | datetime:
    moment: datetime = read_time(value)
    return moment.date() if re.fullmatch(r"\d{4}-\d\d-\d\d", value) else moment


Edge = Annotated[TimeFilter, WrapValidator(_keep_bare_date)]


class RangeQuery(Query):
    # Capitalised because `from` is a keyword. The URL spells it in lower case.
    From: Edge | None = Field(None, description=f"Included. {FORMS}")
    to: Edge | None = Field(None, description=f"Included. {FORMS}")


class LedgerFileQuery(RangeQuery):
    currency: Currency | None = Field(None, description="Without it, every currency.")

    def edges(self, zone: ZoneInfo) -> tuple[datetime | None, datetime | None]:
        """An end that was not given stays open."""
        period = Period.between(self.From, self.to, zone, default="month")
        if self.From and self.to:
            _refuse_reversed(period, self)
        return period.start if self.From else None, period.end if self.to else None


class ReportQuery(RangeQuery):
    currency: Currency = HOME_CURRENCY

    def period(self, zone: ZoneInfo, *, default: PeriodUnit = "month") -> Period:
        period = Period.between(self.From, self.to, zone, default=default)
        _refuse_reversed(period, self)
        return period

    def bounded_period(self, zone: ZoneInfo, *, default: PeriodUnit = "month") -> Period:
        period = self.period(zone, default=default)
        if period.day_count > MAX_DAYS:
            raise InvalidInput(
                f"from: This report covers at most {MAX_DAYS:,} days, and this range has "
                f"{period.day_count:,}. Ask for it in parts.",
                field="from",
            )
        return period


def _refuse_reversed(period: Period, query: RangeQuery) -> None:
    if not period.is_reversed:
        return
    if query.to is None:
        raise InvalidInput("from: This is after today, where a range with no `to` ends.", field="from")
    raise InvalidInput(
        f"to: The range ends at {times.iso(period.end)}, before it starts at {times.iso(period.start)}.",
        field="to",
    )
