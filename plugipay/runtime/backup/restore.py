"""Restoring into an empty installation. The rows come last and at once, so a failed try can be repeated."""

import shutil
import tempfile
from pathlib import Path

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.core.management.color import no_style
from django.db import DatabaseError, connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import QuerySet
from django.utils import timezone

from plugipay.config.secret_key import replace_secret_key
from plugipay.runtime.backup import archive, rows, schema
from plugipay.runtime.command import first_line
from plugipay.runtime.occupancy import alone
from plugipay.runtime.reencryption import reencrypt

# Migrating, starting or a mere visitor fills these.
NOT_DATA = {"django_content_type", "auth_permission", "runtime_keyprobe", "django_session"}


def restore_backup(path: Path) -> archive.Manifest:
    with alone():
        present = _require_empty()
        manifest = archive.inspect(path)
        if unknown := schema.unknown_migrations(manifest.migrations):
            raise CommandError(f"{path} was made by a newer Plugipay ({unknown[0]}). Upgrade this one first.")
        _restore_files(path)
        _drop(present)
        schema.migrate_to(manifest.migrations)
        if not settings.SECRET_KEY_IS_SET:
            _adopt_key(manifest.secret_keys[0])
        _restore_rows(path, manifest)
        call_command("migrate", interactive=False, verbosity=0)
    return manifest


def _require_empty() -> list[str]:
    """Returns the tables that an earlier `migrate` or `restore` left."""
    migrations = schema.applied_migrations()
    if unknown := schema.unknown_migrations(migrations):
        raise CommandError(f"This database belongs to another program or release ({unknown[0]}).")
    tables = schema.tables_after(migrations)
    for table, model in tables.items():
        if table not in NOT_DATA and QuerySet(model).exists():
            raise CommandError(
                "This installation already holds data, and a restore never overwrites any. "
                "Restore into a new PLUGIPAY_DATA_DIR or an empty database, before its first `up`."
            )
    return [*tables, str(settings.CACHES["default"]["LOCATION"]), MigrationRecorder.Migration._meta.db_table]


def _drop(tables: list[str]) -> None:
    existing = set(connection.introspection.table_names())
    with connection.schema_editor() as editor:
        for table in [*existing.intersection(tables), *schema.search_indexes()]:
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})


def _adopt_key(key: str) -> None:
    """The folder's own key is kept, since another database may hold secrets under it."""
    if key == settings.SECRET_KEY:
        return
    file = settings.SECRET_KEY_FILE
    replace_secret_key(
        file.with_name(f"{file.name}.until-{timezone.now():%Y%m%dT%H%M%S}"), settings.SECRET_KEY
    )
    replace_secret_key(file, key)
    settings.SECRET_KEY = key


def _restore_files(path: Path) -> None:
    for name, content in archive.entries(path, archive.FILES):
        # A storage may rewind its file, and the archive cannot.
        with tempfile.SpooledTemporaryFile(rows.BATCH_BYTES) as copy:
            shutil.copyfileobj(content, copy)
            default_storage.save(name, File(copy))


@transaction.atomic
def _restore_rows(path: Path, manifest: archive.Manifest) -> None:
    tables = schema.tables_after(manifest.migrations)
    with connection.cursor() as cursor:
        # The backup has its own copy of any row that a migration adds.
        for table in tables:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(table)}")
        for name, content in archive.entries(path, archive.ROWS):
            table = name.partition("/")[0]
            try:
                rows.load(tables[table], manifest.columns[table], content.read().splitlines())
            except DatabaseError as error:
                cause = first_line(error)
                raise CommandError(f"No rows were restored, since {table} was refused: {cause}") from error
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
        if manifest.secret_keys != [settings.SECRET_KEY]:
            reencrypt(tables.values(), earlier_keys=manifest.secret_keys)
        # Or the first queries would be planned for empty tables.
        if connection.vendor == "postgresql":
            cursor.execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, tables))}")
