"""Keeping SQLite's query planner informed. PostgreSQL does this by itself."""

from django.apps import apps
from django.db import connection

# Figures from a smaller table would mislead the planner as soon as an import filled it.
MIN_ROWS = 1000
# Of each index. It keeps the write lock to a moment.
ROWS_SAMPLED = 20_000


def refresh_statistics() -> None:
    """Without them SQLite takes a tenant for ten rows, and reads all of it sooner than use a better index."""
    if connection.vendor != "sqlite":
        return
    with connection.cursor() as cursor:
        cursor.execute(f"PRAGMA analysis_limit = {ROWS_SAMPLED}")
        for model in apps.get_models():
            if model._base_manager.order_by()[MIN_ROWS:].exists():
                cursor.execute(f"ANALYZE {connection.ops.quote_name(model._meta.db_table)}")
