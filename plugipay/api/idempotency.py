"""Doing a write once, however often its Idempotency-Key is sent."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import partial, wraps
from typing import Any

from django.db import connection, transaction
from pydantic_core import from_json, to_json
from rest_framework.response import Response

from plugipay.api.exceptions import refusal_response
from plugipay.api.inputs import Body, parse
from plugipay.api.models import IdempotencyRecord
from plugipay.api.payload import UploadedFile
from plugipay.api.renderers import data_and_error
from plugipay.api.request import ApiRequest
from plugipay.core import times
from plugipay.core.encryption import decrypt, encrypt
from plugipay.core.errors import Conflict, InvalidInput, Refusal
from plugipay.workspaces.tenancy import Tenant

REMEMBERED_FOR = timedelta(hours=24)
MAX_KEY_LENGTH = 255
REPLAYED = {"Idempotent-Replayed": "true"}

# A duplicate waits here on the first request's row. A key is free again once it has expired, or when
# its request was invalid and a corrected one arrives.
CLAIM = """
    INSERT INTO api_idempotencyrecord AS record (id, fingerprint, status, encrypted_outcome, created_at)
    VALUES (%s, %s, NULL, '', %s)
    ON CONFLICT (id) DO UPDATE
    SET fingerprint = excluded.fingerprint, status = NULL, created_at = excluded.created_at
    WHERE record.created_at < %s OR (record.status = 400 AND record.fingerprint <> excluded.fingerprint)
    RETURNING id
"""
REMEMBER = (
    "UPDATE api_idempotencyrecord SET status = %s, encrypted_outcome = %s WHERE id = %s AND status IS NULL"
)


@dataclass(frozen=True)
class Pending:
    """An action's answer when the outcome comes after its commit. Its `finish` waits for that."""

    reference: str


@dataclass(frozen=True)
class Idempotency:
    needs_idempotency_key: bool = False
    # Turns a `Pending` reference into the answer's data, or into a `Response` with another status.
    # It runs outside any transaction, and again if the first caller died waiting.
    finish: Callable[[Tenant, str], Any] | None = None
    # The action is slow and safe to run twice, so it runs before the transaction.
    repeatable: bool = False
    # Given the validated body before any transaction, for a check that needs the network. It may refuse.
    precheck: Callable[[Any], None] | None = None


def idempotent(
    action: Callable[..., Any], rules: Idempotency, body_model: type[Body] | None, status: int
) -> Callable[..., Response]:
    """Make a viewset's action honour `Idempotency-Key`. `@operation` applies this."""

    def finish(request: ApiRequest, reference: str) -> Response:
        if rules.finish is None:
            raise TypeError(f"{action.__qualname__} answered Pending, and declares no finish.")
        outcome = rules.finish(request.tenant, reference)
        return outcome if isinstance(outcome, Response) else Response(outcome, status)

    @wraps(action)
    def once(view: Any, request: ApiRequest, **path_values: str) -> Response:
        write = partial(action, view, request, **path_values)
        if request.method in ("GET", "HEAD"):
            return write()
        data = request.data
        key = request.headers.get("Idempotency-Key", "") if request.auth else ""
        if not key and rules.needs_idempotency_key:
            raise InvalidInput("This request needs an Idempotency-Key header.", field="Idempotency-Key")
        if rules.precheck and body_model:
            rules.precheck(parse(body_model, data))
        if not key:
            outcome = write()
            return finish(request, outcome.reference) if isinstance(outcome, Pending) else outcome

        # A retry may come by either prefix.
        asked = fingerprint(request.method or "", request.path_info.partition("/v1")[2], data)
        runs_first = rules.repeatable and not _is_replay(request.tenant, key, asked)
        done = write() if runs_first else None
        return run_once(request.tenant, key, asked, lambda: done or write(), partial(finish, request))

    return once


def fingerprint(method: str, path: str, data: dict[str, Any]) -> str:
    """Two requests are the same if they mean the same, whatever their spacing and key order."""
    return _digest(json.dumps([method, path, data], sort_keys=True, default=_file_digest))


def run_once(
    tenant: Tenant,
    key: str,
    request_fingerprint: str,
    write: Callable[[], Response | Pending],
    finish: Callable[[str], Response],
) -> Response:
    if len(key) > MAX_KEY_LENGTH:
        raise InvalidInput(
            f"Idempotency-Key is at most {MAX_KEY_LENGTH} characters.", field="Idempotency-Key"
        )
    record_id = _digest(tenant.series(key))
    with transaction.atomic():
        is_first = _claim(record_id, request_fingerprint)
        if is_first:
            outcome = _write_or_refusal(write)
            _remember(record_id, outcome)
        else:
            outcome = _recall(record_id, request_fingerprint)
    if isinstance(outcome, Pending):
        outcome = _finish(record_id, outcome, finish)
    return outcome if is_first else Response(outcome.data, outcome.status_code, headers=REPLAYED)


def _is_replay(tenant: Tenant, key: str, request_fingerprint: str) -> bool:
    remembered = IdempotencyRecord.objects.filter(created_at__gte=times.now() - REMEMBERED_FOR)
    return remembered.filter(pk=_digest(tenant.series(key)), fingerprint=request_fingerprint).exists()


def prune_expired_records() -> None:
    IdempotencyRecord.objects.filter(created_at__lt=times.now() - REMEMBERED_FOR).delete()


def _claim(record_id: str, request_fingerprint: str) -> bool:
    now = times.now()
    moments = map(connection.ops.adapt_datetimefield_value, (now, now - REMEMBERED_FOR))
    with connection.cursor() as cursor:
        cursor.execute(CLAIM, [record_id, request_fingerprint, *moments])
        return cursor.fetchone() is not None


def _write_or_refusal(write: Callable[[], Response | Pending]) -> Response | Pending:
    try:
        with transaction.atomic():
            return write()
    except Refusal as refusal:
        if refusal.status >= 500:
            raise
        return refusal_response(refusal)


def _finish(record_id: str, pending: Pending, finish: Callable[[str], Response]) -> Response:
    try:
        response = finish(pending.reference)
    except Refusal as refusal:
        response = refusal_response(refusal)
    if response.status_code >= 500:
        IdempotencyRecord.objects.filter(pk=record_id, status=None).delete()
    else:
        _remember(record_id, response)
    return response


def _remember(record_id: str, outcome: Response | Pending) -> None:
    if isinstance(outcome, Pending):
        status, stored = None, outcome.reference
    else:
        status, stored = outcome.status_code, to_json(data_and_error(outcome)).decode()
    with connection.cursor() as cursor:
        cursor.execute(REMEMBER, [status, encrypt(stored), record_id])


def _recall(record_id: str, request_fingerprint: str) -> Response | Pending:
    record = IdempotencyRecord.objects.get(pk=record_id)
    if record.fingerprint != request_fingerprint:
        message = "This Idempotency-Key was already used for a different request."
        raise Conflict(message, code="idempotency_key_reused")
    stored = decrypt(record.encrypted_outcome)
    if record.status is None:
        return Pending(stored)
    data, error = from_json(stored)
    return Response(error or data, record.status)


def _file_digest(file: UploadedFile) -> str:
    return f"{file.name}:{hashlib.sha256(file.content).hexdigest()}"


def _digest(value: str) -> str:
    return hashlib.sha256(value.encode()).hexdigest()
