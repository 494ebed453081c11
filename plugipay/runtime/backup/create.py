"""Backing up an installation, which may be running."""

from contextlib import suppress
from pathlib import Path

from django.core.files.storage import default_storage
from django.core.management import CommandError
from django.utils import timezone

from plugipay.core.db.snapshot import consistent_read
from plugipay.core.encryption import secret_keys
from plugipay.runtime.backup import archive, rows, schema
from plugipay.runtime.key_check import require_readable_secrets
from plugipay.runtime.models import KeyProbe


def create_backup(path: Path) -> int:
    """Returns how many stored files it holds."""
    copied = 0
    with archive.writing(path) as writer:
        with consistent_read():
            _add_database(writer)
        # A file is stored before any row names it, so those that the rows name are there by now.
        for name in default_storage.names():  # type: ignore[attr-defined]
            with suppress(FileNotFoundError), default_storage.open(name) as file:
                writer.add_file(f"{archive.FILES}/{name}", file)
                copied += 1
    return copied


def _add_database(writer: archive.Writer) -> None:
    migrations = schema.applied_migrations()
    if not migrations:
        raise CommandError("There is nothing to back up here. Check PLUGIPAY_DATA_DIR and DATABASE_URL.")
    if unknown := schema.unknown_migrations(migrations):
        raise CommandError(f"A newer Plugipay has changed this database ({unknown[0]}). Back up with that.")
    tables = schema.tables_after(migrations)
    # A backup that carried the wrong key would be found out only when it was needed.
    if KeyProbe._meta.db_table in tables:
        require_readable_secrets()
    manifest = archive.Manifest(
        made_at=timezone.now().isoformat(timespec="seconds"),
        secret_keys=list(secret_keys()),
        migrations=migrations,
        columns={table: list(rows.stored_fields(model)) for table, model in tables.items()},
    )
    writer.add(archive.MANIFEST, manifest.model_dump_json().encode())
    for table, model in tables.items():
        for number, batch in enumerate(rows.dump(model)):
            writer.add(f"{archive.ROWS}/{table}/{number:06}.jsonl", batch)
