"""Reading any number of rows. Each batch is one short query, so a slow download holds no cursor or lock."""

from collections.abc import Iterator
from itertools import chain
from typing import Any, TypeVar

from django.db.models import QuerySet

BATCH_SIZE = 1000

Row = TypeVar("Row")


def batches(rows: QuerySet[Any, Row], *, by: str = "-sequence") -> Iterator[list[Row]]:
    """`by` is a unique column, with a minus for descending. Rows are models or named tuples that have it."""
    column = by.removeprefix("-")
    beyond = f"{column}__{'gt' if column == by else 'lt'}"
    remaining = ordered = rows.order_by(by)
    while batch := list(remaining[:BATCH_SIZE]):
        remaining = ordered.filter(**{beyond: getattr(batch[-1], column)})
        yield batch
        if len(batch) < BATCH_SIZE:
            return


def walk(rows: QuerySet[Any, Row], *, by: str = "-sequence") -> Iterator[Row]:
    return chain.from_iterable(batches(rows, by=by))
