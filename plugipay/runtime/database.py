"""Making sure of the database before anything else starts."""

import fcntl

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor


def migrate() -> None:
    with (settings.DATA_DIR / "migrate.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if _is_behind():
            call_command("migrate", interactive=False, verbosity=0)


def require_migrated() -> None:
    if _is_behind():
        raise CommandError("The database is not up to date. Run `plugipay migrate` first.")


def _is_behind() -> bool:
    try:
        executor = MigrationExecutor(connection)
    except DatabaseError as error:
        cause = str(error).strip().partition("\n")[0]
        raise CommandError(f"Cannot open the database {connection.settings_dict['NAME']}: {cause}") from error
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))
