"""Doing a write once, however often its Idempotency-Key is sent."""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.db import connection, transaction
from pydantic_core import from_json, to_json

from plugipay.api.endpoints import Pending
from plugipay.api.envelope import Reply
from plugipay.api.models import IdempotencyRecord
from plugipay.api.payload import UploadedFile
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


def fingerprint(method: str, path: str, data: dict[str, Any]) -> str:
    """Two requests are the same if they mean the same, whatever their spacing and key order."""
    return _digest(json.dumps([method, path, data], sort_keys=True, default=_file_digest))


def run_once(
    tenant: Tenant,
    key: str,
    request_fingerprint: str,
    write: Callable[[], Reply | Pending],
    finish: Callable[[str], Reply],
) -> Reply:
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
    return outcome if is_first else Reply(outcome.status, outcome.data, outcome.error, headers=REPLAYED)


def is_replay(tenant: Tenant, key: str, request_fingerprint: str) -> bool:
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


def _write_or_refusal(write: Callable[[], Reply | Pending]) -> Reply | Pending:
    try:
        with transaction.atomic():
            return write()
    except Refusal as refusal:
        if refusal.status >= 500:
            raise
        return Reply.refused(refusal)


def _finish(record_id: str, pending: Pending, finish: Callable[[str], Reply]) -> Reply:
    try:
        reply = finish(pending.reference)
    except Refusal as refusal:
        reply = Reply.refused(refusal)
    if reply.status >= 500:
        IdempotencyRecord.objects.filter(pk=record_id, status=None).delete()
    else:
        _remember(record_id, reply)
    return reply


def _remember(record_id: str, outcome: Reply | Pending) -> None:
    if isinstance(outcome, Pending):
        status, stored = None, outcome.reference
    else:
        status, stored = outcome.status, to_json([outcome.data, outcome.error]).decode()
    with connection.cursor() as cursor:
        cursor.execute(REMEMBER, [status, encrypt(stored), record_id])


def _recall(record_id: str, request_fingerprint: str) -> Reply | Pending:
    record = IdempotencyRecord.objects.get(pk=record_id)
    if record.fingerprint != request_fingerprint:
        message = "This Idempotency-Key was already used for a different request."
        raise Conflict(message, code="idempotency_key_reused")
    stored = decrypt(record.encrypted_outcome)
    return Pending(stored) if record.status is None else Reply(record.status, *from_json(stored))


def _file_digest(file: UploadedFile) -> str:
    return f"{file.name}:{hashlib.sha256(file.content).hexdigest()}"


def _digest(value: str) -> str:
    return hashlib.sha256(value.encode()).hexdigest()
