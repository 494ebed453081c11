"""The OpenAPI schema, generated from the same types that validate requests and shape responses."""

import json
import re
from collections.abc import Sequence
from importlib.metadata import version
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from django.conf import settings
from pydantic import TypeAdapter

from plugipay.api.authentication import HMAC_SCHEME
from plugipay.api.endpoints import Endpoint, Pending
from plugipay.api.envelope import Error, Reply
from plugipay.api.idempotency import MAX_KEY_LENGTH
from plugipay.api.paging import Page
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


def build_schema(endpoints: Sequence[Endpoint]) -> Json:
    components = Components()
    paths: Json = {}
    for endpoint in endpoints:
        paths.setdefault(f"/v1{endpoint.path}", {})[endpoint.method.lower()] = _operation(
            endpoint, components
        )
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


def _operation(endpoint: Endpoint, components: Components) -> Json:
    summary, _, description = endpoint.description.partition("\n\n")
    refusal = {"$ref": "#/components/responses/Refusal"}
    operation = {
        "operationId": re.sub(r"[^a-z]+", "_", f"{endpoint.method.lower()}{endpoint.path}").strip("_"),
        "tags": [endpoint.tag],
        "summary": summary.removesuffix("."),
        "description": description,
        "security": [{scheme: list(endpoint.scopes)} for scheme in SECURITY_SCHEMES if endpoint.scopes],
        "parameters": _parameters(endpoint),
        "responses": {**_successes(endpoint, components), "4XX": refusal, "5XX": refusal},
    }
    if model := endpoint.body_model:
        body = components.schema_of(model, is_change=endpoint.method in ("PATCH", "PUT"))
        content = {"application/json": {"schema": body}}
        if endpoint.takes_files:
            form = {"type": "object", "properties": {"file": BINARY}, "required": ["file"]}
            content["multipart/form-data"] = {"schema": form}
        required = any(field.is_required() for field in model.model_fields.values())
        operation["requestBody"] = {"required": required, "content": content}
    return operation


def _parameters(endpoint: Endpoint) -> list[Json]:
    parameters = [
        {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}
        for name in re.findall(r"\{(\w+)\}", endpoint.path)
    ]
    if endpoint.query_model:
        query = endpoint.query_model.model_json_schema()
        parameters += [
            {
                "name": name,
                "in": "query",
                "required": name in query.get("required", ()),
                "schema": _not_null(schema),
            }
            for name, schema in query["properties"].items()
        ]
    if endpoint.method != "GET" and endpoint.scopes and not endpoint.produces:
        schema = {"type": "string", "minLength": 1, "maxLength": MAX_KEY_LENGTH}
        required = endpoint.needs_idempotency_key
        parameters.append({"name": "Idempotency-Key", "in": "header", "required": required, "schema": schema})
    return parameters


def _not_null(schema: Json) -> Json:
    """A query string has no null: an optional parameter is just left out."""
    rest = {name: value for name, value in schema.items() if name != "anyOf" and value is not None}
    return {**schema.get("anyOf", [{}])[0], **rest}


def _successes(endpoint: Endpoint, components: Components) -> Json:
    if endpoint.status == 302:
        return {
            "302": {"description": "See `Location`.", "headers": {"Location": {"schema": {"type": "string"}}}}
        }
    if endpoint.produces:
        content = _file_content(endpoint.produces)
        return {
            str(endpoint.status): {"description": "The file itself, with no envelope.", "content": content}
        }
    responses = {}
    for status, data in {endpoint.status: _data_type(endpoint), **endpoint.other_responses}.items():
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


def _data_type(endpoint: Endpoint) -> Any:
    returned = get_type_hints(endpoint.finish or endpoint.handler)["return"]
    options = get_args(returned) if get_origin(returned) in (Union, UnionType) else (returned,)
    return next(option for option in options if option not in (Pending, Reply))


def _json_response(description: str, components: Components, data: Any, error: Any, meta: Any) -> Json:
    parts = {"data": data, "error": error, "meta": meta}
    schema = {
        "type": "object",
        "properties": {name: components.schema_of(annotation) for name, annotation in parts.items()},
        "required": list(parts),
    }
    return {"description": description, "content": {"application/json": {"schema": schema}}}
