"""A database that is too busy: SQLite's write lock is taken, or no pooled connection is free."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction

RETRY_AFTER_SECONDS = 5


def is_database_busy(error: BaseException | None) -> bool:
    """Django wraps the driver's error, and its sessions wrap that."""
    if error is None:
        return False
    if isinstance(error, sqlite3.OperationalError):
        return getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY
    if connection.vendor == "postgresql":
        from psycopg_pool import PoolTimeout

        if isinstance(error, PoolTimeout):
            return True
    return is_database_busy(error.__cause__ or error.__context__)


@contextmanager
def unless_locked(*, patience: float = 0) -> Iterator[None]:
    """Leave the block at a write that would wait longer than these seconds for SQLite's write lock."""
    if connection.vendor != "sqlite" or not transaction.get_autocommit():
        yield
        return
    _wait_for_lock(patience)
    try:
        yield
    except Exception as error:
        if not is_database_busy(error):
            raise
    finally:
        _wait_for_lock(connection.settings_dict["OPTIONS"]["timeout"])


def _wait_for_lock(seconds: float) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"PRAGMA busy_timeout = {round(seconds * 1000)}")
