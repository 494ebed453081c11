"""Declaring routes. One declaration drives the URL table, validation and the OpenAPI schema."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar, get_type_hints

from django.http import HttpRequest

from plugipay.api.inputs import Body, Query
from plugipay.core.errors import Unauthenticated
from plugipay.workspaces.models import ApiKey
from plugipay.workspaces.tenancy import Actor, Tenant

MAX_BODY_BYTES = 2 * 2**20

Handler = TypeVar("Handler", bound=Callable[..., Any])


@dataclass(frozen=True)
class Call:
    """A request, and the key that made it. Public routes have no key."""

    request: HttpRequest
    key: ApiKey | None

    @cached_property
    def tenant(self) -> Tenant:
        return self._required_key.tenant

    @property
    def actor(self) -> Actor:
        return Actor("key", self._required_key.id)

    @property
    def _required_key(self) -> ApiKey:
        if self.key is None:
            raise Unauthenticated("This route needs an API key.")
        return self.key


@dataclass(frozen=True)
class Pending:
    """A handler's answer when the outcome comes after its commit. The endpoint's `finish` waits for it."""

    reference: str


@dataclass(frozen=True)
class Endpoint:
    """A handler takes the `Call`, the path's parameters and, if it declares them, `body` and `query`."""

    method: str
    path: str
    handler: Callable[..., Any]
    tag: str
    # What the key must be allowed to do; none for a public route.
    scopes: tuple[str, ...]
    status: int = 200
    # For a handler that returns an HttpResponse: the media types that it may have.
    produces: tuple[str, ...] = ()
    other_responses: Mapping[int, Any] = field(default_factory=dict)
    needs_idempotency_key: bool = False
    # Runs outside any transaction, and again if the first caller died waiting.
    finish: Callable[[Call, str], Any] | None = None
    # The handler is slow and safe to run twice, so it runs before the idempotency transaction.
    repeatable: bool = False
    # Given the parsed body before any transaction, for a check that needs the network. It may refuse.
    precheck: Callable[[Any], None] | None = None
    takes_files: bool = False
    # A public route whose first path value is a hosted link, and shares that page's rate limit.
    opens_link: bool = False
    max_body_bytes: int = MAX_BODY_BYTES

    @cached_property
    def hints(self) -> dict[str, Any]:
        return get_type_hints(self.handler)

    @property
    def body_model(self) -> type[Body] | None:
        return self.hints.get("body")

    @property
    def query_model(self) -> type[Query] | None:
        return self.hints.get("query")

    @property
    def description(self) -> str:
        return inspect.getdoc(self.handler) or ""


class Router:
    """A group of routes. A GET needs `plugipay:<resource>:read`, any other method `:write`."""

    def __init__(self, tag: str, *, resource: str | None, opens_links: bool = False) -> None:
        self.tag = tag
        self.resource = resource
        self.opens_links = opens_links
        self.endpoints: list[Endpoint] = []

    def route(self, method: str, path: str, **options: Any) -> Callable[[Handler], Handler]:
        access = "read" if method == "GET" else "write"
        options.setdefault("scopes", (f"plugipay:{self.resource}:{access}",) if self.resource else ())

        def register(handler: Handler) -> Handler:
            self.endpoints.append(
                Endpoint(method, path, handler, self.tag, opens_link=self.opens_links, **options)
            )
            return handler

        return register
