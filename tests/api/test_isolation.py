"""No route lets a key reach beyond its workspace, mode and scopes. Samples are in `tests.support.samples`."""

import json
import re
from itertools import product
from typing import get_args

import pytest
from pydantic import BaseModel
from pydantic.alias_generators import to_camel

from plugipay.workspaces.models import Workspace
from plugipay.workspaces.scopes import SCOPES
from tests.support import samples
from tests.support.merchant import Merchant
from tests.support.routes import PREFIXES, api_routes, endpoints_of, url_table
from tests.support.samples import Records, assert_succeeds, missing_sample, sample_id, sample_request
from tests.support.tenants import rows_of

ROUTES = [route for route in api_routes() if route.name not in samples.PUBLIC_ROUTES]
# One view serves both prefixes, as the first test shows, so the others use one.
V1_ROUTES = [route for route in ROUTES if route.prefix == "/v1"]
OBJECT_ID = re.compile(r"\b[a-z]+_[0-9A-Z]{26}\b", re.IGNORECASE)


def id_fields(annotation):
    """The names of a model's id fields, at any depth."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            if name.endswith(("_id", "_ids")):
                yield name
            yield from id_fields(field.annotation)
    for argument in get_args(annotation):
        yield from id_fields(argument)


def routes_with_ids(model, text_fields):
    return [
        (route, name)
        for route in V1_ROUTES
        for name in id_fields(getattr(route.endpoint, model))
        if name not in text_fields
    ]


def ids_in(rows):
    return {row["id"] for table in rows.values() for row in table if isinstance(row.get("id"), str)}


def assert_shows_none_of(rows, answer):
    assert not ids_in(rows) & set(OBJECT_ID.findall(answer.content.decode(errors="replace")))


@pytest.fixture
def strangers(merchant):
    """Keys with every scope: another workspace's, and this workspace's for the other mode."""
    return Merchant.create("Warung Lain"), merchant.with_key(mode="live")


def test_both_prefixes_serve_the_same_routes():
    by_prefix = {prefix: {r.name for r in api_routes() if r.prefix == prefix} for prefix in PREFIXES}
    views = {
        prefix: [pattern.callback for under, pattern in url_table() if under == prefix] for prefix in PREFIXES
    }
    assert views["/v1"] == views["/api/v1"]
    assert {route.prefix for route in api_routes()} == set(PREFIXES)
    assert by_prefix["/v1"] == by_prefix["/api/v1"] >= {"POST /invoices/{invoice_id}/pay"}


def test_only_the_listed_routes_are_public():
    assert {route.name for route in api_routes() if not route.endpoint.scopes} == samples.PUBLIC_ROUTES
    undeclared = {
        str(pattern.pattern)
        for prefix, pattern in url_table()
        if f"{prefix}/{str(pattern.pattern).lstrip('^')}".startswith(PREFIXES) and not endpoints_of(pattern)
    }
    assert undeclared == samples.PUBLIC_PATTERNS


def test_every_sample_is_for_a_route_that_exists():
    assert {*samples.BODIES, *samples.IDS_BY_ROUTE} <= {route.name for route in api_routes()}


@pytest.mark.slow
@pytest.mark.parametrize("route", V1_ROUTES, ids=str)
def test_a_route_serves_only_its_rightful_key(merchant, strangers, route):
    records = Records(merchant)
    request = sample_request(route, records)
    if route.is_list:
        records.one_of_everything()
    needed = route.endpoint.scopes
    rightful = merchant.with_key(scopes=needed)
    lacking = {scope: merchant.with_key(scopes=[s for s in SCOPES if s != scope]) for scope in needed}
    before = rows_of(merchant)

    assert merchant.request(*request, headers={"Authorization": ""}).refusal == (401, "invalid_key")
    for scope, key in lacking.items():
        answer = key.request(*request)
        assert (answer.refusal, answer.error["details"]) == ((403, "insufficient_scope"), {"scope": scope})
    for stranger in strangers:
        details = Workspace.objects.values().get(pk=merchant.workspace_id)
        answer = stranger.request(*request, key="shared")
        if "{" in route.name or OBJECT_ID.search(json.dumps(request)):
            assert answer.refusal == (404, "not_found")
        elif route.name in samples.TEST_MODE_ROUTES and stranger.mode == "live":
            assert answer.refusal == (409, "conflict")
        else:
            # The request names no object, so the stranger acts on their own tenant.
            assert_succeeds(route, answer)
            assert_shows_none_of(before, answer)
            assert not (route.is_list and answer.data)
        if stranger.workspace_id != merchant.workspace_id:
            assert merchant.workspace.name.encode() not in answer.content
            assert Workspace.objects.values().get(pk=merchant.workspace_id) == details
    assert rows_of(merchant) == before

    answer = rightful.request(*request, key="shared")
    assert_succeeds(route, answer)
    assert "Idempotent-Replayed" not in answer.headers
    if route.is_list:
        assert answer.data, missing_sample(f"{route} lists nothing", "Records.one_of_everything")


@pytest.mark.parametrize(
    "route",
    [r for r in V1_ROUTES if r.endpoint.method != "GET" and r.name != "POST /templates/preview"],
    ids=str,
)
def test_a_write_needs_a_write_scope(route):
    assert any(scope.endswith(":write") for scope in route.endpoint.scopes)


@pytest.mark.parametrize(("route", "name"), routes_with_ids("body_model", samples.TEXT_BODY_FIELDS), ids=str)
def test_an_id_in_a_body_crosses_no_tenant(merchant, strangers, route, name):
    foreign = {to_camel(name): sample_id(route, name, Records(merchant))}
    for stranger in strangers:
        records = Records(stranger)
        refused = stranger.request(*sample_request(route, records, body=foreign))
        assert (refused.refusal, refused.error["field"]) == ((404, "not_found"), to_camel(name))
        own = {to_camel(name): sample_id(route, name, records)}
        assert_succeeds(route, stranger.request(*sample_request(route, records, body=own)))


@pytest.mark.parametrize(("route", "name"), routes_with_ids("query_model", samples.TEXT_FILTERS), ids=str)
def test_an_id_in_a_filter_crosses_no_tenant(merchant, strangers, route, name):
    records = Records(merchant)
    records.one_of_everything()
    query = {to_camel(name): sample_id(route, name, records)}
    found = merchant.request(*sample_request(route, records, query=query)).rows
    assert found, missing_sample(f"{route} finds nothing by `{name}`", "IDS_BY_ROUTE")
    for stranger in strangers:
        assert stranger.request(*sample_request(route, Records(stranger), query=query)).rows == []


def test_a_cursor_crosses_no_tenant(merchant, strangers):
    records = Records(merchant)
    for filled in (records, Records(merchant), *map(Records, strangers)):
        filled.one_of_everything()
    rows = rows_of(merchant)
    paged = [r for r in V1_ROUTES if "cursor" in getattr(r.endpoint.query_model, "model_fields", ())]
    assert paged
    for route, order in product(paged, ("asc", "desc")):
        first = merchant.request(*sample_request(route, records, query={"order": order, "limit": 1}))
        query = {"order": order, "cursor": first.meta["cursor"]}
        assert merchant.request(*sample_request(route, records, query=query)).ok, route
        for stranger in strangers:
            answer = stranger.request(*sample_request(route, Records(stranger), query=query))
            # A list that pages by id reads any cursor as a position among the caller's own rows.
            assert answer.status == 200 or (answer.status, answer.error["field"]) == (400, "cursor"), route
            assert_shows_none_of(rows, answer)
