"""The OpenAPI schema, generated from the same types that validate requests and shape responses."""

import json
import re
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any, get_args, get_origin

from django.conf import settings
from pydantic import TypeAdapter

from plugipay.api.authentication import HMAC_SCHEME
from plugipay.api.exceptions import Error
from plugipay.api.idempotency import MAX_KEY_LENGTH
from plugipay.api.operations import Operation
from plugipay.api.paging import Page
from plugipay.api.routes import Route
from plugipay.core.shapes import Shape, Timestamp

Json = dict[str, Any]
REFERENCE = "#/components/schemas/{model}"
BINARY = {"type": "string", "format": "binary"}
SECURITY_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer", "description": "A key's secret, `sk_…`."},
    "signature": {
        "type": "apiKey",
        "in": "header",
        "name": "Authorization",
        "description": f"`{HMAC_SCHEME} keyId=…, scope=*, signature=…`, with `X-Plugipay-Timestamp`.",
    },
}


class Meta(Shape):
    requestId: str
    timestamp: Timestamp


class PagePosition(Shape):
    limit: int
    hasMore: bool
    nextCursor: str | None


class ListMeta(Meta):
    page: PagePosition
    cursor: str | None
    hasMore: bool


class Components:
    def __init__(self) -> None:
        self.schemas: Json = {}
        # The types in PATCH and PUT bodies, where a field that is left out has no default to speak of.
        self.changes: set[str] = set()

    def schema_of(self, annotation: Any, *, is_change: bool = False) -> Json:
        # Inside a list, a named type comes out as a reference.
        wrapped = TypeAdapter(list[annotation]).json_schema(ref_template=REFERENCE)
        for name, schema in wrapped.get("$defs", {}).items():
            if self.schemas.setdefault(name, schema) != schema:
                raise TypeError(f"Two API types are named {name}.")
            if is_change:
                self.changes.add(name)
        return wrapped["items"]

    def without_defaults(self) -> Json:
        """Generated clients send a `default` unasked, or require its field. So it is told in words."""
        for name, schema in self.schemas.items():
            for field in schema.get("properties", {}).values():
                default = field.pop("default", None)
                if default not in (None, "", [], {}) and name not in self.changes:
                    told = f"Defaults to `{default if isinstance(default, str) else json.dumps(default)}`."
                    field["description"] = f"{field.get('description', '')} {told}".lstrip()
        return self.schemas


def build_schema(routes: Sequence[Route]) -> Json:
    components = Components()
    paths: Json = {}
    for route in routes:
        paths.setdefault(f"/v1{route.path}", {})[route.method.lower()] = _operation(route, components)
    refusal = _json_response("Refused; `error` says why.", components, None, Error, Meta)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Plugipay API", "version": version("plugipay-server")},
        "servers": [{"url": settings.PUBLIC_URL}, {"url": f"{settings.PUBLIC_URL}/api"}],
        "paths": paths,
        "components": {
            "schemas": components.without_defaults(),
            "responses": {"Refusal": refusal},
            "securitySchemes": SECURITY_SCHEMES,
        },
    }


def _operation(route: Route, components: Components) -> Json:
    summary, _, description = route.description.partition("\n\n")
    refusal = {"$ref": "#/components/responses/Refusal"}
    operation = {
        "operationId": re.sub(r"[^a-z]+", "_", f"{route.method.lower()}{route.path}").strip("_"),
        "tags": [route.view.tag],
        "summary": summary.removesuffix("."),
        "description": description,
        "security": [{scheme: list(route.scopes)} for scheme in SECURITY_SCHEMES if route.scopes],
        "parameters": _parameters(route),
        "responses": {**_successes(route.operation, components), "4XX": refusal, "5XX": refusal},
    }
    if model := route.operation.body_model:
        body = components.schema_of(model, is_change=route.method in ("PATCH", "PUT"))
        content = {"application/json": {"schema": body}}
        if route.takes_files:
            form = {"type": "object", "properties": {"file": BINARY}, "required": ["file"]}
            content["multipart/form-data"] = {"schema": form}
        required = any(field.is_required() for field in model.model_fields.values())
        operation["requestBody"] = {"required": required, "content": content}
    return operation


def _parameters(route: Route) -> list[Json]:
    parameters = [
        {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}
        for name in re.findall(r"\{(\w+)\}", route.path)
    ]
    if route.operation.query_model:
        query = route.operation.query_model.model_json_schema()
        parameters += [
            {
                "name": name,
                "in": "query",
                "required": name in query.get("required", ()),
                "schema": _not_null(schema),
            }
            for name, schema in query["properties"].items()
        ]
    if route.method != "GET" and route.scopes and not route.operation.produces:
        schema = {"type": "string", "minLength": 1, "maxLength": MAX_KEY_LENGTH}
        required = route.operation.idempotency.needs_idempotency_key
        parameters.append({"name": "Idempotency-Key", "in": "header", "required": required, "schema": schema})
    return parameters


def _not_null(schema: Json) -> Json:
    """A query string has no null: an optional parameter is just left out."""
    rest = {name: value for name, value in schema.items() if name != "anyOf" and value is not None}
    return {**schema.get("anyOf", [{}])[0], **rest}


def _successes(operation: Operation, components: Components) -> Json:
    if operation.status == 302:
        return {
            "302": {"description": "See `Location`.", "headers": {"Location": {"schema": {"type": "string"}}}}
        }
    if operation.produces:
        content = _file_content(operation.produces)
        return {
            str(operation.status): {"description": "The file itself, with no envelope.", "content": content}
        }
    responses = {}
    for status, data in {operation.status: operation.shape, **operation.other_responses}.items():
        meta: type = Meta
        if get_origin(data) is Page:
            data, meta = list.__class_getitem__(get_args(data)[0]), ListMeta
        responses[str(status)] = _json_response(
            "Done." if status != 202 else "Still under way.", components, data, None, meta
        )
    return responses


def _file_content(media_types: Sequence[str]) -> Json:
    content: Json = {}
    for media_type in media_types:
        if media_type == "application/json":
            content[media_type] = {"schema": {"type": "object"}}
        elif media_type.startswith("text/"):
            content[media_type] = {"schema": {"type": "string"}}
        else:
            # Some generators return bytes only for the general type, and drop a response without it.
            content[media_type] = content["application/octet-stream"] = {"schema": BINARY}
    return content


def _json_response(description: str, components: Components, data: Any, error: Any, meta: Any) -> Json:
    parts = {"data": data, "error": error, "meta": meta}
    schema = {
        "type": "object",
        "properties": {name: components.schema_of(annotation) for name, annotation in parts.items()},
        "required": list(parts),
    }
    return {"description": description, "content": {"application/json": {"schema": schema}}}
