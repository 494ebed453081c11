"""Inserting rows quickly, since it is mostly done while a lock is held."""

from collections.abc import Sequence
from functools import cache
from typing import TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Field, JSONField, Model

Row = TypeVar("Row", bound=Model)

# Both databases take far more parameters than this many rows of our widest table have.
ROWS_PER_STATEMENT = 200
NEEDS_NO_ADAPTING = (str, int, bool, type(None))


def insert_all(rows: Sequence[Row]) -> Sequence[Row]:
    """Like `bulk_create`, which spends most of its time composing SQL. Related rows must already be saved."""
    connection = connections[DEFAULT_DB_ALIAS]
    for start in range(0, len(rows), ROWS_PER_STATEMENT):
        batch = rows[start : start + ROWS_PER_STATEMENT]
        sql, fields, has_counted_key = _statement(type(batch[0]), len(batch))
        parameters = [
            value
            if type(value := row.__dict__[field.attname]) in NEEDS_NO_ADAPTING and not is_json
            else field.get_db_prep_save(value, connection)
            for row in batch
            for field, is_json in fields
        ]
        with connection.cursor() as cursor:
            cursor.execute(sql, parameters)
            # Neither database promises the order of what it returns, but both count upward.
            keys = (
                sorted(key for (key,) in cursor.fetchall()) if has_counted_key else [row.pk for row in batch]
            )
        for row, key in zip(batch, keys, strict=True):
            row.pk, row._state.adding, row._state.db = key, False, DEFAULT_DB_ALIAS
    return rows


@cache
def _statement(model: type[Model], count: int) -> tuple[str, list[tuple[Field, bool]], bool]:
    counted = model._meta.auto_field
    fields = [field for field in model._meta.concrete_fields if field is not counted]
    columns = ", ".join(f'"{field.column}"' for field in fields)
    values = ", ".join([f"({', '.join(['%s'] * len(fields))})"] * count)
    returning = f' RETURNING "{counted.column}"' if counted else ""
    sql = f'INSERT INTO "{model._meta.db_table}" ({columns}) VALUES {values}{returning}'
    return sql, [(field, isinstance(field, JSONField)) for field in fields], counted is not None
