"""Serving the OpenAPI schema, and a page for people to read that is made from it."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.html import escape, format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe

from plugipay.api.openapi import Json
from plugipay.api.views import read_only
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


@read_only
def schema_document(request: HttpRequest, schema: Callable[[], Json]) -> HttpResponse:
    return JsonResponse(schema())


@read_only
def reference_page(request: HttpRequest, schema: Callable[[], Json]) -> HttpResponse:
    if wait := seconds_to_wait(request, "reference"):
        return too_many_visits(request, wait)
    objects = schema()["components"]["schemas"]
    sections = defaultdict(list)
    inlined = set()
    for route, operations in schema()["paths"].items():
        for method, operation in operations.items():
            body = operation.get("requestBody", {}).get("content", {}).get("application/json")
            body_name = _referenced(body["schema"]) if body else ""
            inlined.add(body_name)
            described = _operation(operation, objects.get(body_name, {}))
            sections[operation["tags"][0]].append({"method": method.upper(), "path": route, **described})
    context = {
        "public_url": settings.PUBLIC_URL,
        "sections": dict(sections),
        "objects": {name: _rows(objects[name]) for name in sorted(objects) if name not in inlined},
    }
    return render(request, "api/reference.html", context)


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
