"""Gapless numbering."""

from datetime import UTC, datetime

from django.db import connection, transaction
from django.db.transaction import TransactionManagementError


def take_next(series: str, count: int = 1) -> int:
    """Take a series' next number, or the first of a block of `count`.

    The row stays locked until commit, and a rollback gives the numbers back.
    """
    if transaction.get_autocommit():
        raise TransactionManagementError("Take a number in the transaction that uses it.")
    with connection.cursor() as cursor:
        cursor.execute(
            "INSERT INTO core_counter (series, value) VALUES (%s, %s) "
            "ON CONFLICT (series) DO UPDATE SET value = core_counter.value + %s RETURNING value",
            [series, count, count],
        )
        return cursor.fetchone()[0] - count + 1


def document_number(prefix: str, moment: datetime, sequence: int) -> str:
    return f"{prefix}-{moment.astimezone(UTC):%Y-%m}-{sequence:04d}"
