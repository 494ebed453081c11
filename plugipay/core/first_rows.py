"""The start of a list whose rows meet any one of several conditions."""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import TypeVar

from django.core.exceptions import EmptyResultSet
from django.db.models import Model, Q, QuerySet
from django.db.models.expressions import RawSQL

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
    selects, parameters = [], list[object]()
    for place, alternative in enumerate(alternatives):
        try:
            sql, values = ordered.filter(alternative).values(column)[:limit].query.sql_with_params()
        except EmptyResultSet:
            continue
        selects.append(f"SELECT * FROM ({sql}) AS alternative_{place}")
        parameters.extend(values)
    if not selects:
        return []
    return list(ordered.filter(**{f"{column}__in": RawSQL(" UNION ALL ".join(selects), parameters)})[:limit])
