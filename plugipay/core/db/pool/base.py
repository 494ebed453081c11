from typing import Any

from django.db.backends.postgresql import base
from psycopg import OperationalError
from psycopg_pool import ConnectionPool


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: Any) -> Any:
        """A restart breaks every connection, and the pool's own check would pause longer after each."""
        pool = self.pool  # type: ignore[attr-defined]
        for _ in range(pool.max_size):
            connection = super().get_new_connection(conn_params)
            try:
                ConnectionPool.check_connection(connection)
            except OperationalError:
                pool.putconn(connection)
            else:
                return connection
        return super().get_new_connection(conn_params)
