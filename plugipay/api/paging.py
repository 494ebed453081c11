"""Keyset paging. A cursor is the id of the last row seen."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Generic, Literal, TypeVar

from django.db.models import Q, QuerySet, Subquery
from pydantic import Field
from rest_framework.pagination import BasePagination
from rest_framework.response import Response

from plugipay.api.inputs import Query
from plugipay.core.db.first_rows import either, first_rows
from plugipay.core.db.places import first_by_place
from plugipay.core.errors import InvalidInput
from plugipay.core.ids import ID_PATTERN, MAX_ID_LENGTH
from plugipay.workspaces.models import TenantModel
from plugipay.workspaces.tenancy import Tenant

Item = TypeVar("Item")
Row = TypeVar("Row", bound=TenantModel)


class PageQuery(Query):
    limit: Annotated[int, Field(ge=1, le=100)] = 20
    cursor: str | None = Field(
        None,
        pattern=f"^{ID_PATTERN}$",
        max_length=MAX_ID_LENGTH,
        description="The previous page's `meta.page.nextCursor`.",
    )
    order: Literal["asc", "desc"] = Field("desc", description="`desc` is newest first.")


@dataclass(frozen=True)
class Page(Generic[Item]):
    items: list[Item]
    limit: int
    next_cursor: str | None = None

    @property
    def meta(self) -> dict[str, Any]:
        has_more = self.next_cursor is not None
        return {
            "page": {"limit": self.limit, "hasMore": has_more, "nextCursor": self.next_cursor},
            "cursor": self.next_cursor,
            "hasMore": has_more,
        }

    @classmethod
    def whole(cls, items: Iterable[Item]) -> "Page[Item]":
        """A short list that the clients read in one call."""
        listed = list(items)
        return cls(listed, len(listed))


class KeysetPagination(BasePagination):
    """Pages by the view's `ordering`, which is the order of the rows' commits, as its `PageQuery` asks."""

    def paginate_queryset(
        self, queryset: Any, request: Any, view: Any = None, alternatives: Sequence[Q] = ()
    ) -> list[Any]:
        query: PageQuery = view.query
        # One row more than the page tells whether there is a next one.
        found = _first_rows(request.tenant, queryset, query, view.ordering, query.limit + 1, alternatives)
        page = found[: query.limit]
        self.limit = query.limit
        self.next_cursor = page[-1].serializable_value("id") if len(found) > query.limit else None
        return page

    def get_paginated_response(self, data: Any) -> Response:
        return Response(Page(data, self.limit, self.next_cursor))


def _first_rows(
    tenant: Tenant, rows: QuerySet[Row], query: PageQuery, by: str, limit: int, alternatives: Sequence[Q]
) -> list[Row]:
    descending = query.order == "desc"
    if by == "id":
        rows = rows.filter(either(alternatives))
        return first_by_place(
            rows, tenant.workspace.pk, tenant.mode, beyond=query.cursor, descending=descending, limit=limit
        )
    remaining = _past_cursor(tenant, rows, query.cursor, by, descending)
    found = first_rows(remaining, f"-{by}" if descending else by, limit, alternatives)
    if not found:
        _require_cursor(tenant, rows.model, query)
    return found


def _past_cursor(
    tenant: Tenant, rows: QuerySet[Row], cursor: str | None, by: str, descending: bool
) -> QuerySet[Row]:
    if not cursor:
        return rows
    position = Subquery(rows.model.within(tenant).filter(id=cursor).values(by))
    return rows.filter(**{f"{by}__{'lt' if descending else 'gt'}": position})


def _require_cursor(tenant: Tenant, model: type[TenantModel], query: PageQuery) -> None:
    if query.cursor and not model.within(tenant).filter(Q(id=query.cursor)).exists():
        raise InvalidInput("cursor: This cursor is not from this list.", field="cursor")
