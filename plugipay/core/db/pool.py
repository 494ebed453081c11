"""psycopg's pool, for the processes that serve requests and run jobs.

Commands and the supervisor connect directly. They report the server's own refusal in place of a timeout,
and they leave no pool, whose threads would not survive a fork.
"""

from django.db import connection

WAIT_SECONDS = 10


def use_pool(size: int) -> None:
    """Call it before the process's first query. The pool opens with that query, so it may still fork."""
    if connection.vendor != "postgresql":
        return
    from psycopg_pool import ConnectionPool

    connection.close()
    connection.settings_dict.update(CONN_MAX_AGE=0, CONN_HEALTH_CHECKS=False)
    connection.settings_dict["OPTIONS"]["pool"] = {
        "min_size": 1,
        "max_size": size,
        "timeout": WAIT_SECONDS,
        # One spare connection is closed each time that this passes.
        "max_idle": 10,
        # Left alone, its pauses between tries would double, and outlast an outage by minutes.
        "reconnect_timeout": 2,
        "reconnect_failed": ConnectionPool.check,
    }


def release_connection() -> None:
    """Before a long wait, let another thread use this one's connection. The next query takes one again."""
    if connection.settings_dict["OPTIONS"].get("pool") and not connection.in_atomic_block:
        connection.close()
