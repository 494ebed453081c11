"""Lists in the order of their commits, so that no row appears behind one that a reader has seen.

Documents need none of this: their number's counter stays locked until they commit.
"""

import hashlib
import weakref
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db import connection, transaction
from django.db.models import Model

from plugipay.core.db.places import give_places

# Moves a transaction's rows to the end, in their order, if another has committed a later row meanwhile.
RENUMBER = """
    WITH moved AS MATERIALIZED (
        SELECT given, nextval(pg_get_serial_sequence('{table}', 'sequence')) AS taken
        FROM unnest(%(own)s::bigint[]) AS given
        WHERE (
            SELECT max(sequence) FROM {table}
            WHERE workspace_id = %(workspace)s AND mode = %(mode)s
                AND sequence > %(first)s AND sequence <> ALL(%(own)s::bigint[])
        ) IS NOT NULL
    )
    UPDATE {table} SET sequence = moved.taken FROM moved
    WHERE sequence = moved.given AND sequence = ANY(%(own)s::bigint[])
    RETURNING moved.given, moved.taken
"""


class _NewRow(NamedTuple):
    """Not the row itself, or an import would keep every event and webhook body in memory until it commits."""

    key: Any
    instance: weakref.ref[Model]


_List = tuple[type[Model], str, str]


@transaction.atomic(savepoint=False)
def list_in_commit_order(rows: Sequence[Any]) -> None:
    """Call it in the transaction that inserts these rows, which are of one model and one tenant."""
    if not rows:
        return
    its_list = type(rows[0]), rows[0].workspace_id, rows[0].mode
    in_order = sorted(rows, key=lambda row: row.pk)
    if connection.vendor == "postgresql":
        new_rows = [_NewRow(row.pk, weakref.ref(row)) for row in in_order]
        connection.before_commit(_put_last, (its_list, new_rows))  # type: ignore[attr-defined]
    # SQLite's writers take turns, so a counted key is already in order.
    elif not rows[0]._meta.auto_field:
        give_places(*its_list, [row.pk for row in in_order])


def _put_last(batches: list[tuple[_List, list[_NewRow]]]) -> None:
    lists: dict[_List, list[_NewRow]] = defaultdict(list)
    for its_list, rows in batches:
        lists[its_list] += rows
    _wait_for_turn({f"{workspace_id}:{mode}" for _model, workspace_id, mode in lists})
    for (model, workspace_id, mode), rows in lists.items():
        if model._meta.auto_field:
            _renumber(model, workspace_id, mode, rows)
        else:
            give_places(model, workspace_id, mode, [row.key for row in rows])


def _wait_for_turn(tenants: set[str]) -> None:
    """Whoever has the turn waits for nothing else, so it cannot be part of a deadlock.

    That is why foreign keys, whose deferred checks can wait for a row, are checked first.
    """
    keys = sorted(int.from_bytes(hashlib.sha256(name.encode()).digest()[:7]) for name in tenants)
    locks = [f"SELECT pg_advisory_xact_lock({key})" for key in keys]
    with connection.cursor() as cursor:
        cursor.execute("; ".join(["SET CONSTRAINTS ALL IMMEDIATE", *locks]))


def _renumber(model: type[Model], workspace_id: str, mode: str, rows: list[_NewRow]) -> None:
    own = sorted(row.key for row in rows)
    values = {"own": own, "first": own[0], "workspace": workspace_id, "mode": mode}
    with connection.cursor() as cursor:
        cursor.execute(RENUMBER.format(table=model._meta.db_table), values)
        moved = dict(cursor.fetchall())
    for row in rows:
        if row.key in moved and (instance := row.instance()):
            instance.pk = moved[row.key]
