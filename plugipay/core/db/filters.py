from typing import TypeVar

from django.db.models import Model, QuerySet

Row = TypeVar("Row", bound=Model)


def filter_given(rows: QuerySet[Row], **lookups: object) -> QuerySet[Row]:
    """Filter by those lookups that have a value."""
    given = {lookup: value for lookup, value in lookups.items() if value is not None}
    return rows.filter(**given) if given else rows
