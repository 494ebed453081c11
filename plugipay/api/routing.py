"""Turning declared endpoints into URL patterns."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, partial

from django.urls import URLPattern, path, re_path

from plugipay.api.endpoints import Endpoint, Router
from plugipay.api.openapi import build_schema
from plugipay.api.reference import reference_page, schema_document
from plugipay.api.views import RouteView

PARAMETER = r"[A-Za-z0-9_-]{1,100}"
# A file's name is the one parameter with a dot in it; an id must not swallow `.pdf`.
FILE_NAME = rf"{PARAMETER}\.[a-z]{{3,4}}"


def api_urls(routers: Sequence[Router]) -> list[URLPattern]:
    by_path: dict[str, dict[str, Endpoint]] = defaultdict(dict)
    endpoints = tuple(endpoint for router in routers for endpoint in router.endpoints)
    for endpoint in endpoints:
        by_path[endpoint.path][endpoint.method] = endpoint
    schema = {"schema": cache(partial(build_schema, endpoints))}
    # Fixed paths first, so that `templates/preview` is not read as a template's id.
    ordered = sorted(by_path, key=lambda route: route.count("{"))
    return [
        *(re_path(_pattern(route), RouteView.as_view(endpoints=by_path[route])) for route in ordered),
        path("openapi.json", schema_document, schema),
        path("docs", reference_page, schema),
        re_path("", RouteView.as_view()),
    ]


def _pattern(route: str) -> str:
    def group(match: re.Match[str]) -> str:
        return f"(?P<{match[1]}>{FILE_NAME if match[1] == 'file_name' else PARAMETER})"

    return "^" + re.sub(r"\{(\w+)\}", group, route.removeprefix("/").replace(".", r"\.")) + r"\Z"
