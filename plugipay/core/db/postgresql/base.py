"""Django's PostgreSQL backend, with a hook before the commit and a quicker check of pooled connections."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from django.db.backends.postgresql import base
from psycopg import OperationalError
from psycopg_pool import ConnectionPool

Action = Callable[[list[Any]], None]


class DatabaseWrapper(base.DatabaseWrapper):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._forget_work()

    def before_commit(self, action: Action, item: Any) -> None:
        """Just before the commit, `action` is called once, with all the items that it was given.

        As with `on_commit`, a rollback forgets an item, even one to a savepoint.
        """
        if self.get_autocommit():
            raise RuntimeError("There is no transaction to commit.")
        self._work.append((action, item))

    def commit(self) -> None:
        items = defaultdict(list)
        for action, item in self._work:
            items[action].append(item)
        self._forget_work()
        try:
            for action, given in items.items():
                action(given)
        except BaseException:
            # `atomic` rolls back after a failed commit only if the error is the database's.
            self.rollback()
            raise
        super().commit()

    def rollback(self) -> None:
        self._forget_work()
        super().rollback()

    def savepoint(self) -> str | None:
        sid = super().savepoint()
        self._work_before[sid] = len(self._work)
        return sid

    def savepoint_rollback(self, sid: str) -> None:
        super().savepoint_rollback(sid)
        del self._work[self._work_before[sid] :]

    def get_new_connection(self, conn_params: Any) -> Any:
        # The last connection may have been lost in the middle of a transaction.
        self._forget_work()
        pool = self.pool  # type: ignore[attr-defined]
        # A restart breaks every connection, and the pool's own check would pause longer after each.
        for _ in range(pool.max_size if pool else 0):
            connection = super().get_new_connection(conn_params)
            try:
                ConnectionPool.check_connection(connection)
            except OperationalError:
                pool.putconn(connection)
            else:
                return connection
        return super().get_new_connection(conn_params)

    def _forget_work(self) -> None:
        self._work: list[tuple[Action, Any]] = []
        self._work_before: dict[str | None, int] = {}
