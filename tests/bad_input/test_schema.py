"""Schemathesis against our own schema. PLUGIPAY_TEST_FUZZ_EXAMPLES=100 makes a deeper run."""

import os
import re
from contextlib import contextmanager
from functools import cache

import pytest
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from hypothesis import Phase, given, settings
from pydantic.alias_generators import to_snake

from plugipay.http.content_type import with_safe_content_type
from tests.bad_input.sending import undone
from tests.support.openapi import published_schema
from tests.support.routes import api_routes
from tests.support.samples import IDS, TEXT_FILTERS, sample_id, sample_request

pytestmark = pytest.mark.slow
# Importing `plugipay.wsgi` would switch this whole process to a pool.
application = with_safe_content_type(get_wsgi_application())

EXAMPLES = int(os.environ.get("PLUGIPAY_TEST_FUZZ_EXAMPLES", "5"))
MAX_CORRECTIONS = 4


@cache
def fuzzed_schema():
    import schemathesis  # Slow to import, and most runs leave these tests out.

    schema = schemathesis.openapi.from_dict(published_schema())
    schema.config.generation.update(with_security_parameters=False)
    schema.app = application
    return schema


@contextmanager
def connection_kept_open():
    """As Django's own test client does, since the test's transaction spans its requests."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    try:
        yield
    finally:
        for signal in (request_started, request_finished):
            signal.connect(close_old_connections)


def test_the_schema_is_valid_openapi_3_1():
    from openapi_spec_validator import OpenAPIV31SpecValidator

    assert [error.message for error in OpenAPIV31SpecValidator(published_schema()).iter_errors()] == []


def real_ids(route, records):
    """For each path parameter, filter and body field that names a record."""
    models = filter(None, (route.endpoint.body_model, route.endpoint.query_model))
    fields = {name for model in models for name in model.model_fields if name.endswith(("_id", "_ids"))}
    names = (fields & IDS.keys() - TEXT_FILTERS) | set(re.findall(r"\{(\w+)\}", route.name))
    return {name: sample_id(route, name, records) for name in sorted(names)}


def with_ids(fields, ids):
    if not isinstance(fields, dict):
        return fields
    return {
        name: ids.get(to_snake(name), value) if value and isinstance(value, str | list) else value
        for name, value in fields.items()
    }


def correct(case, error, sample):
    """Put right the fields that were refused, so that the others get further. False if there are none."""
    paths = [problem["field"] for problem in error.get("details", {}).get("problems", [])]
    names = {re.split(r"[.\[]", path)[0] for path in paths or [error.get("field", "")]}
    before = case.query, case.body
    case.query = {name: value for name, value in (case.query or {}).items() if name not in names}
    if isinstance(case.body, dict):
        case.body = sample | {name: value for name, value in case.body.items() if name not in names}
    return before != (case.query, case.body)


@pytest.mark.parametrize("route", [route for route in api_routes() if route.prefix == "/v1"], ids=str)
def test_every_answer_is_in_the_schema_and_none_is_a_crash(records, route):
    from schemathesis import GenerationMode
    from schemathesis.specs.openapi import checks

    conformance = [
        checks.status_code_conformance,
        checks.content_type_conformance,
        checks.response_headers_conformance,
        checks.response_schema_conformance,
    ]
    operation = fuzzed_schema()[f"/v1{route.endpoint.path}"][route.endpoint.method]
    ids, sample = real_ids(route, records), sample_request(route, records)[2] or {}
    if route.is_list:
        records.one_of_everything()
    statuses = set()

    def send(case):
        headers = {"Authorization": f"Bearer {records.merchant.secret}"}
        with undone(), connection_kept_open():
            response = case.call(headers=headers)
        statuses.add(response.status_code)
        # A 502 is the right answer when a provider is down, and here none is listening.
        assert response.status_code < 500 or response.status_code == 502, case.as_curl_command()
        case.validate_response(response, checks=conformance)
        return response

    takes_input = route.endpoint.body_model or route.endpoint.query_model
    for mode in GenerationMode if takes_input else [GenerationMode.POSITIVE]:

        @settings(max_examples=EXAMPLES if takes_input else max(EXAMPLES // 5, 1), phases=[Phase.generate])
        @given(operation.as_strategy(mode))
        def fuzz(case):
            case.path_parameters = {name: ids[name] for name in case.path_parameters or {}}
            case.query, case.body = with_ids(case.query, ids), with_ids(case.body, ids)
            for _ in range(MAX_CORRECTIONS):
                response = send(case)
                if response.status_code not in (400, 404) or not correct(
                    case, response.json()["error"], sample
                ):
                    break

        fuzz()
    assert statuses - {401, 404}, "No request reached the route's own work."
