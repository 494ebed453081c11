"""Sums that are kept as things happen, so that reading one does not take longer as history grows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from django.db.models import Case, Sum, When

from plugipay.core import times
from plugipay.core.db.sums import ExactSum
from plugipay.ledger.accounts import GATEWAY_PREFIX
from plugipay.ledger.models import LedgerEntry, RunningTotal
from plugipay.workspaces.tenancy import Tenant

# Money received less money returned.
COLLECTED = "collected"

# The bucket of a balance, which belongs to no month.
STANDING = -1
# Every zone's month begins on a quarter hour, from 14 hours before UTC's to 12 hours after.
EARLIEST_START, LATEST_START = timedelta(hours=14), timedelta(hours=12)
QUARTER_HOUR = 900


class Part(NamedTuple):
    measure: str
    currency: str
    bucket: int
    amount: int
    invoices: int = 0

    def undone(self) -> "Part":
        return self._replace(amount=-self.amount, invoices=-self.invoices)


def bucket_of(moment: datetime) -> int:
    """Unix time, rounded down as far as it can be while staying in the same month in every time zone.

    So a workspace can change its zone with nothing to recount, and a month has at most 105 buckets.
    """
    month = (moment.astimezone(UTC) + EARLIEST_START).replace(
        day=1, hour=0, minute=0, second=0, microsecond=0
    )
    return int(min(moment, month + LATEST_START).timestamp()) // QUARTER_HOUR * QUARTER_HOUR


def added_up(parts: Iterable[Part]) -> list[Part]:
    """One part for each measure, currency and bucket, but none where they cancel out."""
    sums: dict[tuple[str, str, int], list[int]] = defaultdict(lambda: [0, 0])
    for part in parts:
        total = sums[part.measure, part.currency, part.bucket]
        total[0] += part.amount
        total[1] += part.invoices
    return [Part(*key, *total) for key, total in sums.items() if any(total)]


def parts_in(rows: Iterable[RunningTotal]) -> Iterator[Part]:
    return (Part(row.measure, row.currency, row.bucket, row.amount, row.invoices) for row in rows)


def collected_parts(entries: Iterable[LedgerEntry]) -> Iterator[Part]:
    for entry in entries:
        if entry.code.startswith(GATEWAY_PREFIX):
            yield Part(COLLECTED, entry.currency, bucket_of(entry.posted_at), entry.signed_amount)


def collected_in_ledger(tenant: Tenant) -> Iterator[Part]:
    moved = LedgerEntry.within(tenant).filter(code__startswith=GATEWAY_PREFIX)
    return collected_parts(moved.only("code", "currency", "posted_at", "direction", "amount").iterator())


def standing_totals(tenant: Tenant) -> list[Part]:
    rows = RunningTotal.within(tenant).filter(bucket=STANDING).values_list("measure", "currency", "bucket")
    return added_up(Part(*row) for row in rows.annotate(ExactSum("amount"), Sum("invoices")))


def monthly_totals(tenant: Tenant, months: Sequence[date]) -> dict[tuple[str, str, date], int]:
    """By measure, currency and month in the workspace's zone. Give the first days of consecutive months."""
    following = (months[-1] + timedelta(days=31)).replace(day=1)
    first, *ends = (
        int(times.start_of_day(day, tenant.workspace.zone).timestamp()) for day in (*months, following)
    )
    place = Case(*(When(bucket__lt=end, then=index) for index, end in enumerate(ends)))
    rows = RunningTotal.within(tenant).filter(bucket__gte=first, bucket__lt=ends[-1])
    sums = rows.values_list("measure", "currency", place).annotate(ExactSum("amount"))
    return {(measure, currency, months[index]): total for measure, currency, index, total in sums if total}
