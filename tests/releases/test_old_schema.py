"""No route, field or enum value that a release published is ever lost."""

import gzip
import json
import re
from copy import deepcopy

import pytest

from tests.releases.freeze import RELEASES
from tests.support.openapi import published_schema

VERSIONS = sorted(path.parent.name for path in RELEASES.glob("*/openapi.json.gz"))


def released_schema(version):
    return json.loads(gzip.decompress((RELEASES / version / "openapi.json.gz").read_bytes()))


def promises(schema):
    """Everything that a program may rely on, each as a line of text. The names of components are free."""
    found = set()
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {re.sub(r'{[^}]+}', '{}', path)}"
            found.add(route)
            for parameter in operation.get("parameters", ()):
                if parameter["in"] != "path":
                    found.update(_within(schema, parameter["schema"], f"{route} ?{parameter['name']}"))
            for part, message in {"body": operation.get("requestBody", {}), **operation["responses"]}.items():
                found.update([f"{route} {part}"] if message else [])
                for media_type, content in _resolved(schema, message).get("content", {}).items():
                    found.update(_within(schema, content.get("schema", {}), f"{route} {part} {media_type} "))
    return found


def _within(schema, node, place, seen=()):
    yield place
    if "$ref" in node:
        if node["$ref"] not in seen:
            yield from _within(schema, _resolved(schema, node), place, (*seen, node["$ref"]))
        return
    for value in node.get("enum", [node["const"]] if "const" in node else []):
        yield f"{place} = {value!r}"
    for option in (*node.get("anyOf", ()), *node.get("oneOf", ()), *node.get("allOf", ())):
        yield from _within(schema, option, place, seen)
    for name, field in node.get("properties", {}).items():
        yield from _within(schema, field, f"{place}.{name}", seen)
    for keyword, mark in (("items", "[]"), ("additionalProperties", ".*")):
        if isinstance(node.get(keyword), dict):
            yield from _within(schema, node[keyword], place + mark, seen)


def _resolved(schema, node):
    if "$ref" not in node:
        return node
    _, _, kind, name = node["$ref"].split("/")
    return schema["components"][kind][name]


def test_there_is_a_schema_of_the_first_release():
    assert "0.1.0+720f159" in VERSIONS


@pytest.mark.parametrize("version", VERSIONS)
def test_nothing_that_a_release_published_is_lost(version):
    assert sorted(promises(released_schema(version)) - promises(published_schema())) == []


@pytest.mark.parametrize(
    ("damage", "lost"),
    [
        (lambda paths, types: paths.pop("/v1/invoices/{invoice_id}/void"), "POST /v1/invoices/{}/void"),
        (
            lambda paths, types: paths["/v1/events"]["get"].update(parameters=[]),
            "GET /v1/events ?occurredAfter",
        ),
        (
            lambda paths, types: types["InvoiceObject"]["properties"].pop("amountDue"),
            "GET /v1/invoices 200 application/json .data[].amountDue",
        ),
        (
            lambda paths, types: types["NewRefund"]["properties"]["reason"]["enum"].remove("duplicate"),
            "POST /v1/refunds body application/json .reason = 'duplicate'",
        ),
    ],
)
def test_a_loss_is_noticed(damage, lost):
    whole = released_schema("0.1.0+720f159")
    damaged = deepcopy(whole)
    damage(damaged["paths"], damaged["components"]["schemas"])
    assert lost in promises(whole) - promises(damaged)
