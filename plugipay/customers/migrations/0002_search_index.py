"""A trigram index of the details that search reads.

SQLite drops a table's triggers when a migration rebuilds it: such a migration must run `add_index` again.
"""

from contextlib import suppress

from django.apps.registry import Apps
from django.db import DatabaseError, migrations, transaction
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

FIELDS = ("name", "email", "phone", "external_id", "tax_id")


def _details(row: str) -> str:
    return " || ' ' || ".join(f"coalesce({row}.{field}, '')" for field in FIELDS)


ENTER = f"INSERT INTO customers_search (id, details) VALUES (new.id, {_details('new')});"
REMOVE = """DELETE FROM customers_search WHERE id MATCH '"' || old.id || '"' AND id = old.id;"""
SQLITE_TRIGGERS = {
    "customers_search_insert": f"AFTER INSERT ON customers_customer BEGIN {ENTER} END",
    "customers_search_update": f"AFTER UPDATE ON customers_customer BEGIN {REMOVE} {ENTER} END",
    "customers_search_delete": f"AFTER DELETE ON customers_customer BEGIN {REMOVE} END",
}


def add_index(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    remove_index(apps, editor)
    if editor.connection.vendor == "sqlite":
        editor.execute("CREATE VIRTUAL TABLE customers_search USING fts5(id, details, tokenize='trigram')")
        editor.execute(
            f"INSERT INTO customers_search SELECT id, {_details('customer')} FROM customers_customer customer"
        )
        for name, definition in SQLITE_TRIGGERS.items():
            editor.execute(f"CREATE TRIGGER {name} {definition}")
        return
    columns = ", ".join(f"upper({field}::text) gin_trgm_ops" for field in FIELDS)
    # On a server that does not allow the extension, search finds the same customers, more slowly.
    with suppress(DatabaseError), transaction.atomic():
        editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        editor.execute(
            f"CREATE INDEX customer_search ON customers_customer USING gin ({columns}) "
            "WITH (gin_pending_list_limit = 256)"
        )


def remove_index(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "sqlite":
        for name in SQLITE_TRIGGERS:
            editor.execute(f"DROP TRIGGER IF EXISTS {name}")
        editor.execute("DROP TABLE IF EXISTS customers_search")
    else:
        editor.execute("DROP INDEX IF EXISTS customer_search")


class Migration(migrations.Migration):
    dependencies = [("customers", "0001_initial")]
    operations = [migrations.RunPython(add_index, remove_index)]
