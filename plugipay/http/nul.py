"""PostgreSQL can neither store nor search for a NUL, so no page is given one."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.http import HttpRequest, QueryDict
from django.utils.deprecation import MiddlewareMixin
from rest_framework.views import APIView

View = TypeVar("View", bound=Callable[..., Any])

# What a browser makes of a NUL in a page. It shows, and no amount, id or choice reads as another with it.
MARK = "\N{REPLACEMENT CHARACTER}"


class ReplaceNul(MiddlewareMixin):
    """Cleans path values, headers, query and form. The API refuses a NUL instead, naming its field."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: Any, path_values: dict[str, Any]
    ) -> None:
        if issubclass(getattr(view, "cls", object), APIView):
            return
        for values in (path_values, request.META):
            values.update({k: without_nul(v) for k, v in values.items() if isinstance(v, str) and "\0" in v})
        # It is cached from `META`.
        vars(request).pop("headers", None)
        # A query is searched for and not kept, so there a NUL is only dropped.
        request.GET = _cleaned(request.GET, "")
        if not getattr(view, "reads_own_body", False):
            clean_form(request)


def reads_own_body(view: View) -> View:
    """The middleware leaves this view's body unread. It calls `clean_form` or `without_nul` itself."""
    vars(view)["reads_own_body"] = True
    return view


def clean_form(request: HttpRequest) -> None:
    request.POST = _cleaned(request.POST, MARK)


def without_nul(text: str, mark: str = MARK) -> str:
    return text.replace("\0", mark)


def _cleaned(fields: QueryDict, mark: str) -> Any:
    if not any("\0" in text for name, values in fields.lists() for text in (name, *values)):
        return fields
    cleaned = QueryDict(mutable=True)
    for name, values in fields.lists():
        cleaned.setlist(without_nul(name, mark), [without_nul(value, mark) for value in values])
    return cleaned
