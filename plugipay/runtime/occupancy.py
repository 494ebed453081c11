"""Keeping a restore and a running installation apart."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import IO

from django.conf import settings
from django.core.management import CommandError
from django.db import connection

OTHER_SESSIONS = """
    SELECT count(*) FROM pg_stat_activity
    WHERE datname = current_database() AND pid <> pg_backend_pid() AND usename IS NOT NULL
"""


@cache
def occupy() -> IO[str]:
    """Until this process and its children have ended."""
    return _lock(fcntl.LOCK_SH, "A restore is under way here. Wait until it has finished.")


@contextmanager
def alone() -> Iterator[None]:
    with _lock(fcntl.LOCK_EX, "Plugipay is running here. Stop it first."):
        # The lock says nothing of other machines.
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute(OTHER_SESSIONS)
                if cursor.fetchone()[0]:
                    raise CommandError("Something is running on this database. Stop it first.")
        yield


def _lock(kind: int, refusal: str) -> IO[str]:
    file = (settings.DATA_DIR / "running.lock").open("a+")
    try:
        fcntl.flock(file, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        raise CommandError(refusal) from None
    return file
