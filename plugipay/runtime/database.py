"""Making sure of the database before anything else starts."""

import fcntl

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from plugipay.runtime.command import first_line
from plugipay.runtime.key_check import require_known_keys
from plugipay.runtime.occupancy import occupy


def migrate() -> None:
    occupy()
    with (settings.DATA_DIR / "migrate.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if _is_behind():
            call_command("migrate", interactive=False, verbosity=0)
        require_known_keys()


def require_migrated() -> None:
    require_current_schema()
    require_known_keys()


def require_current_schema() -> None:
    occupy()
    if _is_behind():
        raise CommandError("The database is not up to date. Run `plugipay migrate` first.")


def _is_behind() -> bool:
    try:
        executor = MigrationExecutor(connection)
    except DatabaseError as error:
        cause = first_line(error)
        raise CommandError(f"Cannot open the database {connection.settings_dict['NAME']}: {cause}") from error
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))
