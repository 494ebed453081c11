"""The API's routes, read from Django's URL table so that a new one cannot be forgotten."""

from dataclasses import dataclass
from typing import get_origin

from django.urls import URLResolver, get_resolver

from plugipay.api.paging import Page
from plugipay.api.routes import routes_in

PREFIXES = ("/v1", "/api/v1")


class Endpoint:
    """One method of one path: what its view and its `@operation` declare."""

    def __init__(self, route):
        self.method, self.path = route.method, route.path
        self.scopes, self.takes_files = route.scopes, route.takes_files
        vars(self).update(vars(route.operation))


@dataclass(frozen=True)
class Route:
    prefix: str
    endpoint: Endpoint

    def __str__(self):
        return f"{self.endpoint.method} {self.prefix}{self.endpoint.path}"

    @property
    def name(self):
        """The same under either prefix, such as `GET /invoices/{invoice_id}`."""
        return f"{self.endpoint.method} {self.endpoint.path}"

    @property
    def is_list(self):
        return get_origin(self.endpoint.shape) is Page


def url_table(patterns=None, prefix="/"):
    """Each pattern, with the path that it is included under."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from url_table(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield prefix.rstrip("/"), pattern


def endpoints_of(pattern):
    return [Endpoint(route) for route in routes_in([pattern])]


def api_routes():
    return [Route(prefix, endpoint) for prefix, pattern in url_table() for endpoint in endpoints_of(pattern)]
