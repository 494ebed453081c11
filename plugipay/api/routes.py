"""The API's routes, read from Django's URL table."""

import inspect
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.urls import URLPattern, URLResolver

from plugipay.api.operations import Operation
from plugipay.api.parsers import MultiPartParser
from plugipay.api.permissions import scopes_for
from plugipay.api.views import ApiViewSet


@dataclass(frozen=True)
class Route:
    method: str
    # Such as `/invoices/{invoice_id}`.
    path: str
    view: ApiViewSet
    action: str

    @property
    def operation(self) -> Operation:
        return getattr(self.view, self.action).operation

    @property
    def description(self) -> str:
        return inspect.getdoc(getattr(self.view, self.action)) or ""

    @property
    def scopes(self) -> tuple[str, ...]:
        return scopes_for(self.view, self.method)

    @property
    def takes_files(self) -> bool:
        return MultiPartParser in self.view.parser_classes


def routes_in(patterns: Sequence[URLPattern | URLResolver], prefix: str = "/") -> Iterator[Route]:
    for pattern in patterns:
        path = prefix + re.sub(r"<\w+:(\w+)>", r"{\1}", str(pattern.pattern))
        if isinstance(pattern, URLResolver):
            yield from routes_in(pattern.url_patterns, path)
            continue
        options = vars(pattern.callback)
        for method, action in tuple(options.get("actions", {}).items()):
            if method != "head":
                yield Route(method.upper(), path, options["cls"](**options["initkwargs"]), action)
