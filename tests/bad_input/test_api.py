"""Hostile values in every field of every API route."""

import re
from functools import partial
from typing import Any
from urllib.parse import quote
from uuid import uuid4

import pytest
from django.http import QueryDict
from django.test import Client

from plugipay.api.inputs import parse, parse_query
from plugipay.api.payload import decode_json
from plugipay.core.errors import InvalidInput
from tests.bad_input import values
from tests.bad_input.fields import places_in
from tests.bad_input.sending import Faults
from tests.bad_input.values import as_json
from tests.support.routes import api_routes
from tests.support.samples import sample_request

ROUTES = [route for route in api_routes() if route.prefix == "/v1"]
FORGED_CURSORS = ["inv_" + "0" * 26, "inv_" + "Z" * 26, "9" * 30, "eyJpZCI6MX0=", "' OR 1=1 --", "a" * 101]


def gets_past(model, content):
    try:
        if isinstance(content, bytes):
            parse(model, decode_json(content))
        else:
            parse_query(model, QueryDict(content))
    except InvalidInput:
        return False
    return True


class Caller:
    def __init__(self, records):
        self.records, self.faults = records, Faults()
        self.client = Client(headers={"Authorization": f"Bearer {records.merchant.secret}"})

    def send(self, label, method, url, body=b"", *, refused=False, **environ):
        environ = {"HTTP_IDEMPOTENCY_KEY": uuid4().hex, **environ}
        request = partial(self.client.generic, method, url, body, "application/json", **environ)
        response = self.faults.send(label, request, refused=refused)
        if response and response.status_code >= 400 and response["Content-Type"] != "application/json":
            self.faults.found.append(f"{label}: no envelope")
        return response

    def try_body(self, route, cases, *, send_all=False):
        """`cases` gives, for a place, the JSON texts to refuse and those only to survive.

        Most go no further than the route's model, so it is asked first, which is far quicker.
        """
        method, url, body = sample_request(route, self.records)
        for place in places_in(route.endpoint.body_model):
            for refused, texts in zip((True, False), cases(place), strict=True):
                for name, text in texts.items():
                    content = place.filled(body or {}, text)
                    if send_all or gets_past(route.endpoint.body_model, content):
                        self.send(f"{route} {place} = {name}", method, url, content, refused=refused)

    def try_query(self, route, cases, *, send_all=False):
        method, url, _ = sample_request(route, self.records)
        for place in (each for each in places_in(route.endpoint.query_model) if len(each.path) == 1):
            for refused, texts in zip((True, False), cases(place), strict=True):
                for case, text in texts.items():
                    query = f"{place}={quote(text, errors='surrogatepass')}"
                    if send_all or gets_past(route.endpoint.query_model, query):
                        self.send(f"{route}?{place}={case}", method, f"{url}?{query}", refused=refused)


@pytest.fixture
def caller(records):
    caller = Caller(records)
    yield caller
    caller.faults.assert_none()


def body_cases(place):
    unstorable = as_json(values.UNSTORABLE) | values.UNSTORABLE_JSON
    dates, numbers = as_json(values.OUT_OF_RANGE_DATES), values.HUGE_NUMBERS
    awkward = as_json(values.AWKWARD | values.AWKWARD_JSON)
    if str(place) == "base64":
        # It holds a whole file, so it is meant to be long.
        del unstorable["over-long"]
    if place.annotation is Any:
        # Free-form: it is kept as it came, up to the body's own limit.
        over_long = {"over-long": unstorable.pop("over-long")}
        return unstorable, over_long | dates | numbers | awkward
    return (
        (unstorable | numbers | dates, awkward) if place.is_date else (unstorable | numbers, dates | awkward)
    )


def query_cases(place):
    refused = {name: values.UNSTORABLE[name] for name in ("NUL", "over-long")}
    if place.is_date:
        refused |= values.OUT_OF_RANGE_DATES
    if place.is_date or place.annotation is int:
        refused |= values.HUGE_NUMBERS
    # In a query string a lone surrogate is only bad UTF-8, which reads as U+FFFD.
    everything = values.UNSTORABLE | values.OUT_OF_RANGE_DATES | values.HUGE_NUMBERS | values.AWKWARD
    return refused, {name: text for name, text in everything.items() if name not in refused}


def test_no_field_takes_a_nul(caller):
    nul = {"NUL": values.UNSTORABLE["NUL"]}
    for route in ROUTES:
        if route.endpoint.body_model:
            caller.try_body(route, lambda place: (as_json(nul), {}), send_all=True)
        if route.endpoint.query_model:
            caller.try_query(route, lambda place: (nul, {}), send_all=True)


@pytest.mark.slow
def test_every_body_field(caller):
    for route in ROUTES:
        if route.endpoint.body_model:
            caller.try_body(route, body_cases)


@pytest.mark.slow
def test_every_query_field(caller):
    for route in ROUTES:
        if route.endpoint.query_model:
            caller.try_query(route, query_cases)


@pytest.mark.slow
def test_a_forged_cursor_is_refused_or_is_only_a_position(caller):
    caller.records.one_of_everything()
    for route in ROUTES:
        if "cursor" in getattr(route.endpoint.query_model, "model_fields", ()):
            for cursor in FORGED_CURSORS:
                method, url, _ = sample_request(route, caller.records, query={"cursor": cursor})
                # A list of things that can be deleted pages by id, so any id is a place in it.
                caller.send(f"{route} {cursor}", method, url, refused=not cursor.startswith("inv_"))


@pytest.mark.slow
def test_every_path_parameter_and_whole_body(caller):
    for route in ROUTES:
        method, url, _ = sample_request(route, caller.records)
        if "{" in route.name:
            path = re.sub(r"\{\w+\}", "a%00%ED%A0%80", route.endpoint.path)
            caller.send(f"{route} at a NUL", method, f"/v1{path}", refused=True)
        for name, text in values.UNSTORABLE_JSON.items():
            if method != "GET" and name in ("NUL in a key", "150 levels"):
                caller.send(f"{route} with {name}", method, url, text, refused=True)
