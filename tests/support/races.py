"""Running calls at the same moment, each on a database connection of its own. Needs `transactional_db`."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from threading import Barrier, Semaphore

from django.db import connection

# Two test processes must fit within PostgreSQL's default of 100. Calls beyond this join as others finish.
MAX_POSTGRES_CONNECTIONS = 30
PATIENCE_SECONDS = 60


def race(calls, *, meet_after_reading=None):
    """Release the calls together, and return their results in order.

    With `meet_after_reading`, a model, each call stops after its transaction first reads that table, until
    all have read it. Only calls that take no lock can meet there: it is for controls, after `remove_locks`.
    """
    calls = list(calls)
    connected = len(calls) if connection.vendor == "sqlite" else min(len(calls), MAX_POSTGRES_CONNECTIONS)
    start, meeting = (Barrier(len(calls), timeout=PATIENCE_SECONDS) for _ in range(2))
    free_connections = Semaphore(0)

    def run(position, call):
        with ExitStack() as cleanup:
            cleanup.callback(free_connections.release)
            cleanup.callback(connection.close)
            if meet_after_reading:
                cleanup.enter_context(connection.execute_wrapper(_pause_once(meet_after_reading, meeting)))
            if position < connected:
                connection.ensure_connection()
            start.wait()
            if position >= connected:
                free_connections.acquire()
            return call()

    with ThreadPoolExecutor(len(calls)) as threads:
        results = list(threads.map(run, range(len(calls)), calls))
    if meeting.broken:
        raise RuntimeError("The calls never met: something still makes them take turns.")
    return results


def remove_locks(monkeypatch):
    """Later races run without PostgreSQL's row locks, or without SQLite's write lock at BEGIN."""
    if connection.vendor == "sqlite":
        monkeypatch.setitem(connection.settings_dict["OPTIONS"], "transaction_mode", "DEFERRED")
    else:
        monkeypatch.setattr(type(connection.features), "has_select_for_update", False)


def _pause_once(model, meeting):
    has_paused = False

    def wrapper(execute, sql, params, many, context):
        nonlocal has_paused
        result = execute(sql, params, many, context)
        is_the_read = sql.startswith("SELECT") and f'FROM "{model._meta.db_table}"' in sql
        if is_the_read and connection.in_atomic_block and not has_paused:
            has_paused = True
            meeting.wait()
        return result

    return wrapper
