import gzip
import io
import random
import tarfile
from datetime import UTC, datetime

import pytest
from django.apps import apps
from django.conf import settings
from django.core.management import CommandError
from django.db import connection
from django.db.models import JSONField, Value

from invoices.models import Invoice
from plugipay.core.models import Counter, Job
from plugipay.runtime.backup import archive, rows, schema

MANIFEST = archive.Manifest(made_at="", secret_keys=["key"], migrations=[], columns={"core_job": []})


def backup_of(path, manifest=MANIFEST, name="files/images/logo.png"):
    with archive.writing(path) as writer:
        writer.add(archive.MANIFEST, manifest.model_dump_json().encode())
        writer.add(name, random.Random(1).randbytes(30_000))
    return path.read_bytes()


def test_only_a_whole_backup_of_ours_passes(tmp_path):
    path = tmp_path / "backup"
    whole = backup_of(path)
    assert archive.inspect(path) == MANIFEST
    other_tar = io.BytesIO()
    with tarfile.open(fileobj=other_tar, mode="w:gz") as tar:
        tar.addfile(tarfile.TarInfo("notes.txt"))
    flipped = whole[:20_000] + bytes([whole[20_000] ^ 1]) + whole[20_001:]
    cases = [
        *((whole[:length], "incomplete or damaged") for length in (40, 5_000, 25_000, -20, -1)),
        (flipped, "incomplete or damaged"),
        (backup_of(path, name="files/../secret_key"), "incomplete or damaged"),
        (backup_of(path, MANIFEST.model_copy(update={"format": 2})), "newer Plugipay"),
        *(
            (content, "not a Plugipay backup")
            for content in (b"", b"SQLite format 3\0", gzip.compress(b"-- a dump"), other_tar.getvalue())
        ),
    ]
    for content, cause in cases:
        path.write_bytes(content)
        with pytest.raises(CommandError, match=cause):
            archive.inspect(path)


def test_a_failed_backup_leaves_the_last_one(tmp_path):
    path = tmp_path / "backup"
    last = backup_of(path)
    with pytest.raises(OSError, match="No space"), archive.writing(path):
        raise OSError("No space left on device")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [last]


def reload(model):
    batches = list(rows.dump(model))
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {model._meta.db_table}")
    for batch in batches:
        rows.load(model, list(rows.stored_fields(model)), batch.splitlines())


def test_values_come_back_exactly(merchant):
    moment = datetime(9999, 12, 31, 23, 59, 59, 999_999, UTC)
    text = "\\N\t'\r\n\u2028🌺"
    Counter.objects.create(series="largest", value=2**63 - 1)
    Job.objects.create(run_at=moment, created_at=moment, last_error=text)
    invoices = Invoice.unscoped.filter(id=merchant.invoice("draft")["id"])
    invoices.update(metadata=Value(None, JSONField()))
    for model in (Counter, Job, Invoice):
        reload(model)
    assert Counter.objects.get(series="largest").value == 2**63 - 1
    assert Job.objects.get(run_at=moment).last_error == text
    assert invoices.filter(metadata__isnull=False, letterhead__isnull=True).exists()


def test_the_database_holds_nothing_that_a_backup_would_miss(db):
    """A backup copies the models' rows. Triggers fire again as they are restored, so may only index."""
    covered = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    left_out = {"django_migrations", settings.CACHES["default"]["LOCATION"]}
    indexes = tuple(schema.search_indexes())
    tables = {table for table in connection.introspection.table_names() if not table.startswith(indexes)}
    assert tables - covered == left_out
    triggers = {
        "sqlite": "SELECT sql FROM sqlite_master WHERE type = 'trigger'",
        "postgresql": "SELECT tgname FROM pg_trigger WHERE NOT tgisinternal",
    }
    with connection.cursor() as cursor:
        cursor.execute(triggers[connection.vendor])
        assert [text for (text,) in cursor.fetchall() if not any(name in text for name in indexes)] == []
