"""Serving the OpenAPI schema, and a page for people to read that is made from it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import URLPattern, URLResolver, path
from django.utils.html import escape, format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe

from plugipay.api.openapi import Json, build_schema
from plugipay.api.routes import Route, routes_in
from plugipay.api.views import ApiView
from plugipay.http.visit_limit import seconds_to_wait, too_many_visits

LIMITS = {
    "minimum": "at least {:,}",
    "maximum": "at most {:,}",
    "maxLength": "up to {:,} characters",
    "maxItems": "up to {:,} items",
    "maxProperties": "up to {:,} keys",
}


@dataclass(frozen=True)
class Row:
    name: str
    type: SafeString
    required: bool
    description: SafeString
    limits: str


def reference_urls(patterns: Sequence[URLPattern | URLResolver], sections: Sequence[str]) -> list[URLPattern]:
    """The schema and the page that describe these patterns. `sections` puts the views' tags in order."""

    @cache
    def schema() -> Json:
        routes = list(routes_in(patterns))
        viewsets = [type(route.view) for route in routes]

        def place(route: Route) -> tuple[int, int, int]:
            view = route.view
            return (
                sections.index(view.tag),
                viewsets.index(type(view)),
                view.action_names().index(route.action),
            )

        return build_schema(sorted(routes, key=place))

    return [
        path("openapi.json", SchemaView.as_view(get_schema=schema)),
        path("docs", ReferenceView.as_view(get_schema=schema)),
    ]


class SchemaView(ApiView):
    authentication_classes = permission_classes = ()
    allowed_methods = ["GET"]
    metadata_class = None
    get_schema: Any = None

    @property
    def default_response_headers(self) -> dict[str, str]:
        return {}

    def get(self, request: HttpRequest) -> HttpResponse:
        return JsonResponse(self.get_schema())


class ReferenceView(SchemaView):
    def get(self, request: HttpRequest) -> HttpResponse:
        if wait := seconds_to_wait(request, "reference"):
            return too_many_visits(request, wait)
        return render(request, "api/reference.html", _page_context(self.get_schema()))


def _page_context(schema: Json) -> Json:
    objects = schema["components"]["schemas"]
    sections = defaultdict(list)
    inlined = set()
    for route, operations in schema["paths"].items():
        for method, operation in operations.items():
            body = operation.get("requestBody", {}).get("content", {}).get("application/json")
            body_name = _referenced(body["schema"]) if body else ""
            inlined.add(body_name)
            described = _operation(operation, objects.get(body_name, {}))
            sections[operation["tags"][0]].append({"method": method.upper(), "path": route, **described})
    return {
        "public_url": settings.PUBLIC_URL,
        "sections": dict(sections),
        "objects": {name: _rows(objects[name]) for name in sorted(objects) if name not in inlined},
    }


def _operation(operation: Json, body: Json) -> Json:
    return {
        "id": operation["operationId"],
        "summary": operation["summary"],
        "description": _with_code(operation["description"]),
        "scopes": operation["security"][0]["bearer"] if operation["security"] else [],
        "needs_key": any(given["in"] == "header" and given["required"] for given in operation["parameters"]),
        "query": [
            _row(given["name"], given["schema"], given["required"])
            for given in operation["parameters"]
            if given["in"] == "query"
        ],
        "body": _rows(body),
        "answers": {
            status: _answer(response)
            for status, response in operation["responses"].items()
            if status.isdigit()
        },
    }


def _answer(response: Json) -> SafeString:
    content = response.get("content", {})
    if list(content) == ["application/json"]:
        return _type(content["application/json"]["schema"]["properties"]["data"])
    exact = [media_type for media_type in content if media_type != "application/octet-stream"]
    return escape(" or ".join(exact or content) or "a redirect")


def _rows(schema: Json) -> list[Row]:
    required = schema.get("required", ())
    return [_row(name, field, name in required) for name, field in schema.get("properties", {}).items()]


def _row(name: str, schema: Json, required: bool) -> Row:
    bounds = {**schema.get("anyOf", [{}])[0], **schema}
    limits = [wording.format(int(bounds[limit])) for limit, wording in LIMITS.items() if limit in bounds]
    if schema.get("default") is not None:
        limits.append(f"default {str(schema['default']).lower()}")
    return Row(name, _type(schema), required, _with_code(schema.get("description", "")), ", ".join(limits))


def _type(schema: Json) -> SafeString:
    if "$ref" in schema:
        return format_html('<a href="#object-{0}">{0}</a>', _referenced(schema))
    if "anyOf" in schema:
        return format_html_join(" or ", "{}", ((_type(option),) for option in schema["anyOf"]))
    if "enum" in schema or "const" in schema:
        values = schema.get("enum") or [schema["const"]]
        return format_html_join(", ", "<code>{}</code>", ((str(value).lower(),) for value in values))
    if schema.get("type") == "array":
        return format_html("list of {}", _type(schema["items"]))
    return escape("time" if schema.get("format") == "date-time" else schema.get("type", "any"))


def _referenced(schema: Json) -> str:
    return schema["$ref"].rpartition("/")[2]


def _with_code(description: str) -> SafeString:
    return mark_safe(re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(description)))
