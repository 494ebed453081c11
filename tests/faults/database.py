"""The installation's database in plain SQL, so that the product's own queries are not their own witness."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import psycopg

from payments.services.timing import IN_FLIGHT
from tests.support.waiting import PATIENCE_SECONDS

# One statement, so that work passing from one table to another is never missed. Finished payments are
# polled for another hour, so those jobs never run out. A PDF that is not stored yet is made when asked for.
UNFINISHED = """
    SELECT 'job', task FROM core_job
        WHERE status = 'pending' AND task <> 'payments.check_attempt' AND queue <> 'pdf'
    UNION ALL SELECT 'delivery', id FROM webhooks_delivery WHERE status = 'pending'
    UNION ALL SELECT 'refund', id FROM payments_refund WHERE status = 'pending'
    UNION ALL SELECT 'attempt', id FROM payments_attempt
        WHERE status = 'starting' OR (status = 'pending' AND token_id IS NOT NULL)
    UNION ALL SELECT 'subscription', id FROM subscriptions_subscription WHERE next_run_at < %s
"""


class Database:
    def __init__(self, installation):
        self._url = installation.env["DATABASE_URL"]
        self._file = installation.data_dir / "plugipay.sqlite3"

    def rows(self, statement, *values):
        if self._url:
            connection = psycopg.connect(self._url, autocommit=True)
        else:
            connection = sqlite3.connect(self._file, timeout=PATIENCE_SECONDS, isolation_level=None)
            statement, values = statement.replace("%s", "?"), [_for_sqlite(value) for value in values]
        with closing(connection):
            cursor = connection.execute(statement, values)
            return cursor.fetchall() if cursor.description else []

    def column(self, statement, *values):
        return [value for [value] in self.rows(statement, *values)]

    def unfinished(self):
        return self.rows(UNFINISHED, datetime.now(UTC) + timedelta(hours=2))

    def backlog(self):
        due = "SELECT count(*) FROM core_job WHERE status = 'pending' AND queue <> 'pdf' AND run_at <= %s"
        return self.column(due, datetime.now(UTC))[0]

    def skip_a_day(self, subscription_id):
        """The API would renew it in the request. This leaves the renewal to a worker."""
        self.rows(
            "UPDATE subscriptions_subscription SET clock_offset = clock_offset + %s, next_run_at = %s"
            " WHERE id = %s",
            *(timedelta(days=1), datetime.now(UTC), subscription_id),
        )

    def end_every_wait(self):
        """Leases and backoffs last minutes. Call this only while no process is alive to hold one."""
        now = datetime.now(UTC)
        self.rows("UPDATE core_job SET run_at = %s WHERE status = 'pending'", now)
        self.rows("UPDATE webhooks_delivery SET due_at = %s WHERE status = 'pending'", now)
        for table in ("payments_attempt", "payments_refund"):
            awaited = "status IN ('starting', 'pending')"
            self.rows(f"UPDATE {table} SET check_at = %s WHERE {awaited} AND check_at IS NOT NULL", now)
            self.rows(
                f"UPDATE {table} SET submitted_at = %s WHERE {awaited} AND submitted_at IS NOT NULL",
                now - IN_FLIGHT,
            )


def _for_sqlite(value):
    """As Django stores them."""
    if isinstance(value, datetime):
        return str(value.replace(tzinfo=None))
    return value // timedelta(microseconds=1) if isinstance(value, timedelta) else value
