"""The start of a list whose rows meet any one of several conditions."""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Any, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db.models import Func, Model, Q, QuerySet, Subquery

Row = TypeVar("Row", bound=Model)


def either(alternatives: Sequence[Q]) -> Q:
    """With no alternatives, every row."""
    return reduce(or_, alternatives, Q())


def first_rows(rows: QuerySet[Row], order: str, limit: int, alternatives: Sequence[Q] = ()) -> list[Row]:
    """`order` is a unique column, with a minus for descending.

    Given an OR, a database either sorts every match or reads the whole list for a rare one. So each
    alternative takes its first rows from its own index, and only those are merged.
    """
    ordered, column = rows.order_by(order), order.removeprefix("-")
    if len(alternatives) < 2:
        return list((ordered.filter(*alternatives) if alternatives else ordered)[:limit])
    starts = [ordered.filter(alternative).values(column)[:limit] for alternative in alternatives]
    return list(ordered.filter(**{f"{column}__in": UnionOf(starts)})[:limit])


class UnionOf(Func):
    """For an `in` lookup. Django's own `union` cannot take sliced queries on SQLite."""

    def __init__(self, queries: Sequence[QuerySet[Any, Any]]) -> None:
        super().__init__(*map(Subquery, queries))

    def as_sql(self, compiler: Any, *context: Any, **options: Any) -> tuple[str, list[Any]]:
        selects, parameters = [], []
        for place, query in enumerate(self.get_source_expressions()):
            try:
                sql, values = compiler.compile(query)
            except EmptyResultSet:
                continue
            selects.append(f"SELECT * FROM {sql} AS alternative_{place}")
            parameters.extend(values)
        if not selects:
            raise EmptyResultSet
        return f"({' UNION ALL '.join(selects)})", parameters
