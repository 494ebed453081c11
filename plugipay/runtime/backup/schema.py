"""The tables as a given set of migrations left them, which need not be as today's models have them."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

Migration = tuple[str, str]
Tables = dict[str, type[Model]]


def applied_migrations() -> list[Migration]:
    return sorted(MigrationLoader(connection).applied_migrations)


def unknown_migrations(migrations: Collection[Migration]) -> list[str]:
    loader = MigrationLoader(None, replace_migrations=False)
    return [".".join(migration) for migration in migrations if migration not in loader.graph.nodes]


def tables_after(migrations: Collection[Migration]) -> Tables:
    loader = MigrationLoader(None, replace_migrations=False)
    models = loader.project_state(list(migrations)).apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if model._meta.managed and not model._meta.proxy}


def search_indexes() -> list[str]:
    """SQLite's have no model and are in no backup: their triggers fill them as the rows are restored."""
    if connection.vendor != "sqlite":
        return []
    with connection.cursor() as cursor:
        cursor.execute("SELECT name FROM sqlite_master WHERE sql LIKE 'CREATE VIRTUAL TABLE %'")
        return [name for (name,) in cursor.fetchall()]


def migrate_to(migrations: Collection[Migration]) -> None:
    """From a database without tables."""
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    wanted = dict.fromkeys(step for target in migrations for step in graph.forwards_plan(target))
    executor.migrate(list(migrations), plan=[(graph.nodes[step], False) for step in wanted])
