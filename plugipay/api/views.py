"""The base classes of the API's views. Their policies are named in `settings.REST_FRAMEWORK`."""

from collections.abc import Sequence
from typing import Any, NoReturn, TypeVar

from django.db.models import Model, Q, QuerySet
from django.http import HttpRequest
from rest_framework.exceptions import MethodNotAllowed
from rest_framework.generics import GenericAPIView
from rest_framework.permissions import AllowAny
from rest_framework.viewsets import ViewSetMixin

from plugipay.api.inputs import Query
from plugipay.api.request import ApiRequest
from plugipay.core.errors import NotFound

Row = TypeVar("Row", bound=Model)


class ApiView(GenericAPIView):
    max_body_bytes = 2 * 2**20
    # Whether the id in its path is a hosted link. See `LinkThrottle`.
    opens_link = False
    format_kwarg = None

    @property
    def default_response_headers(self) -> dict[str, str]:
        return {"Cache-Control": "private, no-store"}

    def initialize_request(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        wrapped = ApiRequest(
            request,
            parsers=self.get_parsers(),
            authenticators=self.get_authenticators(),
            negotiator=self.get_content_negotiator(),
            parser_context=self.get_parser_context(request),
        )
        wrapped.max_body_bytes = self.max_body_bytes
        return wrapped

    def http_method_not_allowed(self, request: HttpRequest, *args: Any, **kwargs: Any) -> NoReturn:
        self.headers["Allow"] = allowed = ", ".join(self.allowed_methods)
        raise MethodNotAllowed(request.method or "", f"This route takes {allowed}.")


class ApiViewSet(ViewSetMixin, ApiView):
    """Each of its actions is an `@operation`."""

    # Its section of the reference.
    tag = ""
    # What a key must be allowed. See `HasScopes`.
    resources: tuple[str, ...] = ()
    required_scopes: tuple[str, ...] = ()
    # The column that its list is paged by: `sequence` or, for rows without one, `id`.
    ordering = "sequence"
    lookup_value_converter = "id"
    # The validated query string, for an action that takes one.
    query: Query

    @classmethod
    def action_names(cls) -> list[str]:
        """In the order written, which `Allow` and the reference keep."""
        members = (member for base in reversed(cls.__mro__) for member in vars(base).items())
        return [name for name, member in members if hasattr(member, "operation")]

    @property
    def allowed_methods(self) -> list[str]:
        methods = [method for method in self.action_map if method != "head"]
        methods.sort(key=lambda method: self.action_names().index(self.action_map[method]))
        return [method.upper() for method in methods]

    def initial(self, request: Any, *args: Any, **kwargs: Any) -> None:
        """Unlike in DRF, a wrong method needs no key, and a request that lacks a scope is still counted."""
        if request.method.lower() not in self.action_map:
            self.http_method_not_allowed(request)
        self.check_throttles(request)
        request.read_body()
        self.check_permissions(request)

    def paginate_queryset(  # type: ignore[override]
        self, queryset: QuerySet[Row], alternatives: Sequence[Q] = ()
    ) -> list[Row]:
        """With `alternatives`, only the rows that meet one of them. See `first_rows`."""
        paginator: Any = self.paginator
        return paginator.paginate_queryset(queryset, self.request, self, alternatives)


class PublicViewSet(ApiViewSet):
    authentication_classes = ()
    permission_classes = (AllowAny,)


class UnknownRoute(ApiView):
    def initial(self, request: Any, *args: Any, **kwargs: Any) -> None:
        raise NotFound("There is no such route. Routes have no trailing slash; see /v1/docs.")
