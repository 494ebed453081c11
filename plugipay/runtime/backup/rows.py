"""Rows as lines of JSON that mean the same to SQLite and PostgreSQL."""

import base64
import json
from collections.abc import Iterable, Iterator
from typing import Any

from django.db import connection
from django.db.models import Field, JSONField, Model, QuerySet, TextField
from django.db.models.functions import Cast

BATCH_BYTES = 2**20
ROWS_PER_FETCH = 200


def stored_fields(model: type[Model]) -> dict[str, Field]:
    return {str(field.column): field for field in model._meta.local_concrete_fields if not field.generated}


def dump(model: type[Model]) -> Iterator[bytes]:
    """Batches of whole lines."""
    # As text, a JSON column keeps every digit, and its null stays apart from SQL's.
    selected = [
        Cast(field.attname, TextField()) if isinstance(field, JSONField) else field.attname
        for field in stored_fields(model).values()
    ]
    encode = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode
    batch = bytearray()
    for row in QuerySet(model).order_by().values_list(*selected).iterator(ROWS_PER_FETCH):
        batch += f"{encode(row)}\n".encode()
        if len(batch) >= BATCH_BYTES:
            yield bytes(batch)
            batch.clear()
    if batch:
        yield bytes(batch)


def load(model: type[Model], columns: list[str], lines: Iterable[bytes]) -> None:
    by_column = stored_fields(model)
    fields = [by_column[column] for column in columns]
    rows = ([_for_database(*pair) for pair in zip(fields, json.loads(line), strict=True)] for line in lines)
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(fields))})", list(rows))


def _as_text(value: Any) -> str:
    """Times, decimals and UUIDs print in full, and their fields read that back."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _for_database(field: Field, value: Any) -> Any:
    if value is None or isinstance(field, JSONField):
        return value
    if field.get_internal_type() == "BinaryField":
        return base64.b64decode(value)
    return field.get_db_prep_save(field.to_python(value), connection)
