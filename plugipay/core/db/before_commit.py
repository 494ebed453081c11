"""Work that must be the very last of its transaction. Django has a hook only for after the commit."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from django.db import transaction
from django.db.backends.base.base import BaseDatabaseWrapper

Item = TypeVar("Item")


@dataclass(frozen=True)
class _Owed:
    """Kept among the `on_commit` callbacks, so that a rollback, even to a savepoint, forgets it."""

    action: Callable[[list[Any]], None]
    item: Any

    def __call__(self) -> None:
        pass


def before_commit(action: Callable[[list[Item]], None], item: Item) -> None:
    """Just before the commit, `action` is called once, with all the items that it was given."""
    connection = transaction.get_connection()
    if not connection.in_atomic_block:
        with transaction.atomic():
            action([item])
        return
    vars(connection).setdefault("commit", partial(_commit, connection))
    transaction.on_commit(_Owed(action, item))


def _commit(connection: BaseDatabaseWrapper) -> None:
    items = defaultdict(list)
    for _savepoints, callback, *_ in connection.run_on_commit:
        if isinstance(callback, _Owed):
            items[callback.action].append(callback.item)
    try:
        for action, given in items.items():
            action(given)
    except BaseException:
        # `atomic` rolls back after a failed commit only if the error is the database's.
        connection.rollback()
        raise
    type(connection).commit(connection)
