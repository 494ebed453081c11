"""Taking an authenticated request through validation and idempotency to its handler."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from django.http import HttpResponseBase

from plugipay.api import idempotency
from plugipay.api.endpoints import Call, Endpoint, Pending
from plugipay.api.envelope import Reply
from plugipay.api.inputs import Body, parse, parse_query
from plugipay.api.paging import Page
from plugipay.api.payload import decode_json, decode_multipart, is_multipart
from plugipay.core.errors import InvalidInput


def dispatch(endpoint: Endpoint, call: Call, body: bytes, path_values: Mapping[str, str]) -> HttpResponseBase:
    data = _decode(endpoint, call, body)
    handle = partial(_handle, endpoint, call, data, path_values)
    if endpoint.produces:
        return handle()

    key = call.request.headers.get("Idempotency-Key", "") if endpoint.method != "GET" and call.key else ""
    if not key and endpoint.needs_idempotency_key:
        raise InvalidInput("This request needs an Idempotency-Key header.", field="Idempotency-Key")
    if endpoint.precheck and endpoint.body_model:
        endpoint.precheck(parse(endpoint.body_model, data))
    finish = partial(_finish, endpoint, call)
    if not key:
        outcome = handle()
        return (finish(outcome.reference) if isinstance(outcome, Pending) else outcome).response()

    fingerprint = idempotency.fingerprint(endpoint.method, endpoint.path.format(**path_values), data)
    runs_first = endpoint.repeatable and not idempotency.is_replay(call.tenant, key, fingerprint)
    done = handle() if runs_first else None
    return idempotency.run_once(call.tenant, key, fingerprint, lambda: done or handle(), finish).response()


def _decode(endpoint: Endpoint, call: Call, body: bytes) -> dict[str, Any]:
    if endpoint.method == "GET":
        return {}
    if not body or not is_multipart(call.request):
        return decode_json(body)
    # A multipart body is unsigned, so only routes that exist to take a file read one.
    if not endpoint.takes_files:
        raise InvalidInput("This route takes a JSON body, not a multipart form.")
    return decode_multipart(call.request, body)


def _handle(endpoint: Endpoint, call: Call, data: dict[str, Any], path_values: Mapping[str, str]) -> Any:
    arguments: dict[str, Any] = dict(path_values)
    if endpoint.query_model:
        arguments["query"] = parse_query(endpoint.query_model, call.request.GET)
    if endpoint.body_model:
        arguments["body"] = parse(endpoint.body_model, data)
    elif data:
        parse(Body, data)
    return _as_reply(endpoint, endpoint.handler(call, **arguments))


def _finish(endpoint: Endpoint, call: Call, reference: str) -> Reply:
    if endpoint.finish is None:
        raise TypeError(f"{endpoint.path} answered Pending, and declares no finish.")
    return _as_reply(endpoint, endpoint.finish(call, reference))


def _as_reply(endpoint: Endpoint, result: Any) -> Any:
    if isinstance(result, Reply | Pending | HttpResponseBase):
        return result
    if isinstance(result, Page):
        return Reply(endpoint.status, result.items, meta=result.meta)
    return Reply(endpoint.status, result)
