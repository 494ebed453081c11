"""Keyset paging. A cursor is the id of the last row seen."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Generic, Literal, TypeVar

from django.db.models import Q, QuerySet, Subquery
from pydantic import Field

from plugipay.api.inputs import Query
from plugipay.core.errors import InvalidInput
from plugipay.core.first_rows import first_rows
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


def paginate(
    tenant: Tenant,
    rows: QuerySet[Row],
    query: PageQuery,
    present: Callable[[Row], Item],
    *,
    by: str = "sequence",
    alternatives: Sequence[Q] = (),
    prepare: Callable[[list[Row]], None] | None = None,
) -> Page[Item]:
    """Page in the order of the column `by`. Rows that can be deleted page by `id`, which outlives them."""
    descending = query.order == "desc"
    cursor_row = None
    if query.cursor:
        position: str | Subquery = query.cursor
        if by != "id":
            cursor_row = rows.model.within(tenant).filter(id=query.cursor)
            position = Subquery(cursor_row.values(by))
        rows = rows.filter(**{f"{by}__{'lt' if descending else 'gt'}": position})
    found = first_rows(rows, f"-{by}" if descending else by, query.limit + 1, alternatives)
    if not found and cursor_row is not None and not cursor_row.exists():
        raise InvalidInput("cursor: This cursor is not from this list.", field="cursor")
    shown = found[: query.limit]
    if prepare:
        prepare(shown)
    next_cursor = shown[-1].serializable_value("id") if len(found) > query.limit else None
    return Page([present(row) for row in shown], query.limit, next_cursor)
