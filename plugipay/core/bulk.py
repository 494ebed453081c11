"""Writing very many rows while a lock is held."""

from collections.abc import Sequence

from django.db import DEFAULT_DB_ALIAS, connections, models


def insert_all(rows: Sequence[models.Model]) -> None:
    """Insert rows of one model through one prepared statement. Automatic keys are not read back.

    `bulk_create` spends most of its time composing SQL for each value.
    """
    if not rows:
        return
    connection, meta = connections[DEFAULT_DB_ALIAS], rows[0]._meta
    fields = [field for field in meta.concrete_fields if field is not meta.auto_field]
    quote = connection.ops.quote_name
    names = ", ".join(quote(str(field.column)) for field in fields)
    columns = []
    for field in fields:
        values = [field.pre_save(row, True) for row in rows]
        if not isinstance(field, models.CharField | models.IntegerField):
            values = [field.get_db_prep_save(value, connection) for value in values]
        columns.append(values)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {quote(meta.db_table)} ({names}) VALUES ({', '.join(['%s'] * len(fields))})",
            list(zip(*columns, strict=True)),
        )
