"""The order of a list whose rows have only an id to go by.

A row's place is its id, unless that sorts before the list's end when it commits: ids are random within a
millisecond, a commit can be slow, and a clock can go back. Such a row is given a place just past the end.
"""

from collections.abc import Sequence
from typing import TypeVar

from django.db import connection
from django.db.models import BooleanField, Func, Model, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.db.models.lookups import IsNull

from plugipay.core.db.first_rows import UnionOf
from plugipay.core.models import LateRow, ListEnd

Row = TypeVar("Row", bound=Model)

# A given place is the highest id so far, this mark, and a count.
MARK = "z"


def give_places(model: type[Model], workspace_id: str, mode: str, ids: Sequence[str]) -> None:
    """For new rows, while no other transaction of the tenant can commit any."""
    series = _series(model, workspace_id, mode)
    known = ListEnd.objects.filter(series=series)
    stored = known.values_list("place", flat=True).first()
    end, late = stored or _highest_other_id(model, workspace_id, mode, ids), []
    for row_id in ids:
        if row_id > end:
            end = row_id
        else:
            end = _place_after(end)
            late.append(LateRow(id=row_id, series=series, place=end))
    LateRow.objects.bulk_create(late)
    if stored:
        known.update(place=end)
    else:
        ListEnd.objects.create(series=series, place=end)


def first_by_place(
    rows: QuerySet[Row], workspace_id: str, mode: str, *, beyond: str | None, descending: bool, limit: int
) -> list[Row]:
    """`beyond` is the id of a row, which may since have been deleted."""
    # Not EXISTS, which PostgreSQL makes a join: until it has analyzed an import, that pairs every two rows.
    its_place = Subquery(LateRow.objects.filter(id=OuterRef("id")).values("place"))
    its_row = Subquery(rows.filter(id=OuterRef("id")).values("id"))
    on_time = rows.filter(IsNull(its_place, True))
    late = LateRow.objects.filter(IsNull(its_row, False), series=_series(rows.model, workspace_id, mode))
    sign, past = ("-", "lt") if descending else ("", "gt")
    if beyond:
        place = LateRow.objects.filter(id=beyond).values_list("place", flat=True).first() or beyond
        on_time, late = on_time.filter(**{f"id__{past}": place}), late.filter(**{f"place__{past}": place})
    # One statement, or a commit between the two reads could be seen by half.
    candidates = UnionOf(
        [
            on_time.order_by(f"{sign}id").values("id")[:limit],
            late.order_by(f"{sign}place").values("id")[:limit],
        ]
    )
    found = rows.filter(_id_among(candidates)).alias(place=Coalesce(its_place, "id"))
    return list(found.order_by(f"{sign}place")[:limit])


def _id_among(candidates: UnionOf) -> Q:
    """An array is worked out once. PostgreSQL may run an IN's subquery again for each row."""
    if connection.vendor == "postgresql":
        any_of = Func(candidates, template="ANY(ARRAY%(expressions)s)")
        return Q(
            Func("id", any_of, template="%(expressions)s", arg_joiner=" = ", output_field=BooleanField())
        )
    return Q(id__in=candidates)


def _series(model: type[Model], workspace_id: str, mode: str) -> str:
    return f"{workspace_id}:{mode}:{model._meta.db_table}"


def _highest_other_id(model: type[Model], workspace_id: str, mode: str, ids: Sequence[str]) -> str:
    newest = model._base_manager.filter(workspace_id=workspace_id, mode=mode).order_by("-id")
    return max(set(newest.values_list("id", flat=True)[: len(ids) + 1]) - set(ids), default="")


def _place_after(place: str) -> str:
    prefix, _, rest = place.rpartition("_")
    ulid, _, count = rest.partition(MARK)
    return f"{prefix}_{ulid}{MARK}{int(count or 0) + 1:012d}"
