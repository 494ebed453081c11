"""Holding real responses to the published OpenAPI schema."""

import re
from functools import cache

from django.test import Client
from jsonschema import Draft202012Validator


@cache
def published_schema():
    return Client().get("/v1/openapi.json").json()


def assert_matches_schema(method, path, response):
    route = _route(re.sub(r"^/api", "", path.partition("?")[0]), method.lower())
    media_type = response["Content-Type"].partition(";")[0]
    if response.status_code >= 400:
        _validator("components", "responses", "Refusal").validate(response.json())
        return
    status = str(response.status_code)
    documented = published_schema()["paths"][route][method.lower()]["responses"][status]
    if response.status_code != 302:
        assert media_type in documented["content"]
    if media_type == "application/json":
        _validator("paths", route, method.lower(), "responses", status).validate(response.json())


def _route(path, method):
    matching = [
        route
        for route, operations in published_schema()["paths"].items()
        if method in operations and re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", route), path)
    ]
    return min(matching, key=lambda route: route.count("{"), default=None)


@cache
def _validator(*location):
    response = published_schema()
    for step in location:
        response = response[step]
    # Published objects are open, so that they can gain fields. Here an undocumented field fails.
    closed = {
        name: {"additionalProperties": False, **schema}
        for name, schema in published_schema()["components"]["schemas"].items()
    }
    schema = response["content"]["application/json"]["schema"]
    return Draft202012Validator({**schema, "components": {"schemas": closed}})
