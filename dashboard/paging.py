"""Paging a list, newest first. It goes by position, not offset, so a deep page costs what the first does."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from django.db.models import Model, Q, QuerySet
from django.http import HttpRequest

from plugipay.core.db.first_rows import first_rows
from plugipay.core.ids import ID_PATTERN

PAGE_SIZE = 25

Row = TypeVar("Row", bound=Model)


@dataclass(frozen=True)
class ListPage(Generic[Row]):
    rows: list[Row]
    # Positions for the `after` and `before` parameters; None at either end.
    newer: object
    older: object


def list_page(
    request: HttpRequest, rows: QuerySet[Row], *, by: str = "sequence", alternatives: Sequence[Q] = ()
) -> ListPage[Row]:
    after, before = _position(request, "after", by), _position(request, "before", by)
    if after:
        found = first_rows(rows.filter(**{f"{by}__gt": after}), by, PAGE_SIZE + 1, alternatives)
        shown, has_newer, has_older = found[:PAGE_SIZE][::-1], len(found) > PAGE_SIZE, True
    else:
        remaining = rows.filter(**{f"{by}__lt": before}) if before else rows
        found = first_rows(remaining, f"-{by}", PAGE_SIZE + 1, alternatives)
        shown, has_newer, has_older = found[:PAGE_SIZE], bool(before), len(found) > PAGE_SIZE
    return ListPage(
        shown,
        newer=getattr(shown[0], by) if shown and has_newer else None,
        older=getattr(shown[-1], by) if shown and has_older else None,
    )


def _position(request: HttpRequest, name: str, by: str) -> str | None:
    value = request.GET.get(name, "")
    return value if re.fullmatch(ID_PATTERN if by == "id" else "[0-9]{1,18}", value) else None
