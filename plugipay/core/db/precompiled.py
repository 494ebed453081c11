"""The commonest reads, with their SQL built once.

Building a query's SQL and setting up its model instances take several times as long as the database takes to
answer it. Use the ORM directly everywhere else.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model, QuerySet
from django.db.models.base import ModelState

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row", bound=Model)


@dataclass(frozen=True)
class _Layout:
    """Which columns of a result make one model's instance, and those that `select_related` joined to it."""

    model: type[Model]
    names: list[str]
    columns: slice
    related: dict[str, "_Layout"]

    def build(self, values: Sequence[Any]) -> Any:
        row = self.model.__new__(self.model)
        row.__dict__.update(zip(self.names, values[self.columns], strict=True), _state=_saved_state())
        for name, layout in self.related.items():
            row._state.fields_cache[name] = layout.build(values)
        return row


class _Select:
    def __init__(self, rows: QuerySet) -> None:
        compiler: Any = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        self.sql, self.parameters = compiler.as_sql()
        columns = [column for column, _, _ in compiler.select]
        self.converters = list(compiler.get_converters(columns).items())
        self.layout = _layout(compiler.klass_info, columns)

    def run(self, arguments: dict[str, Any]) -> list[Any]:
        connection = connections[DEFAULT_DB_ALIAS]
        parameters = [
            arguments.get(each, each) if isinstance(each, str) else each for each in self.parameters
        ]
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                _read_times_in_c(cursor)
            cursor.execute(self.sql, parameters)
            results = list(map(list, cursor.fetchall()))
        for values in results:
            for position, (converters, column) in self.converters:
                for convert in converters:
                    values[position] = convert(values[position], column, connection)
        return [self.layout.build(values) for values in results]


def precompiled(build: Callable[Arguments, QuerySet[Row]]) -> Callable[Arguments, list[Row]]:
    """Turn a function that builds a queryset into one that returns its rows.

    Pass arguments by position. Strings are filled in at each call, so the function may only hand them, as
    they are, to exact or `in` lookups. It is compiled once for each combination of its other arguments.
    `select_related` works along foreign keys that cannot be null.
    """
    selects: dict[tuple[object, ...], _Select] = {}

    @wraps(build)
    def run(*args: Arguments.args, **kwargs: Arguments.kwargs) -> list[Row]:
        shape: Any = tuple(f"\0{at}" if isinstance(each, str) else each for at, each in enumerate(args))
        key = (connections[DEFAULT_DB_ALIAS].features.has_select_for_update, *shape)
        if key not in selects:
            selects[key] = _Select(build(*shape, **kwargs))
        return selects[key].run(
            {slot: each for slot, each in zip(shape, args, strict=True) if isinstance(each, str)}
        )

    return run


def _read_times_in_c(cursor: Any) -> None:
    """Django replaces psycopg's reader with one in Python, to set the zone that the connection has anyway."""
    # Imported here, since embedded mode never needs it.
    from psycopg import adapters, pq

    oid = adapters.types["timestamptz"].oid
    cursor.adapters.register_loader(oid, adapters.get_loader(oid, pq.Format.TEXT))


def _layout(described: dict[str, Any], columns: Sequence[Any]) -> _Layout:
    positions = described["select_fields"]
    return _Layout(
        described["model"],
        [columns[position].target.attname for position in positions],
        slice(positions[0], positions[-1] + 1),
        {each["field"].name: _layout(each, columns) for each in described.get("related_klass_infos", ())},
    )


def _saved_state() -> ModelState:
    state = ModelState()
    state.adding, state.db = False, DEFAULT_DB_ALIAS
    return state
