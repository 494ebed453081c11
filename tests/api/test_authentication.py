import hashlib
import hmac
import time

import pytest

from plugipay.workspaces.models import ApiKey
from plugipay.workspaces.services.keys import revoke_key
from plugipay.workspaces.tenancy import SYSTEM

PATH = "/api/v1/customers?email=a%40b.example"
BODY = b'{"name":"Ada"}'


def signed(merchant, *, method="POST", path=PATH, body=BODY, key="k", age=0):
    timestamp = str(int(time.time()) - age)
    message = "\n".join([method, path, timestamp, hashlib.sha256(body).hexdigest(), *filter(None, [key])])
    signature = hmac.new(merchant.secret.encode(), message.encode(), "sha256").hexdigest()
    return {
        "Authorization": f"Plugipay-HMAC-SHA256 keyId={merchant.key.id}, scope=*, signature={signature}",
        "X-Plugipay-Timestamp": timestamp,
    }


def send(merchant, headers):
    return merchant.post(PATH, BODY, key="k", headers=headers)


def test_a_signed_request_is_accepted(merchant):
    assert send(merchant, signed(merchant, age=290)).status == 201
    assert ApiKey.unscoped.get().last_used_at is not None


@pytest.mark.parametrize(
    "other", [{"method": "GET"}, {"path": "/api/v1/customers"}, {"body": b"{}"}, {"key": None}, {"key": "j"}]
)
def test_the_signature_covers_each_part(merchant, other):
    assert send(merchant, signed(merchant, **other)).refusal == (401, "invalid_signature")


def test_the_timestamp_must_be_fresh(merchant):
    for age in (302, -302):
        assert send(merchant, signed(merchant, age=age)).refusal == (401, "timestamp_skew")
    for timestamp in ("", "soon", "²"):
        headers = {**signed(merchant), "X-Plugipay-Timestamp": timestamp}
        assert send(merchant, headers).refusal == (401, "invalid_timestamp")


def test_what_is_not_a_credential(merchant):
    for header in (
        "",
        "Bearer",
        "Bearer sk_test_é",
        f"Bearer {merchant.key.id}",
        "Plugipay-HMAC-SHA256 keyId=\0",
    ):
        assert send(merchant, {"Authorization": header}).refusal == (401, "invalid_key")


def test_a_revoked_key_stops_working_in_both_forms(merchant):
    revoke_key(merchant.tenant, merchant.key.id, actor=SYSTEM)

    assert send(merchant, {}).refusal == send(merchant, signed(merchant)).refusal == (401, "invalid_key")


def test_the_headers_scope_grants_nothing(merchant):
    reader = merchant.with_key(scopes=["plugipay:customer:read"])

    assert send(reader, signed(reader)).refusal == (403, "insufficient_scope")


def test_an_unsigned_multipart_body_cannot_stand_in_for_json(merchant):
    form = b'--x\r\nContent-Disposition: form-data; name="name"\r\n\r\nEve\r\n--x--\r\n'
    headers = signed(merchant, body=b"")

    answer = merchant.post(
        PATH, form, key="k", headers=headers, content_type="multipart/form-data; boundary=x"
    )

    assert answer.refusal == (400, "VALIDATION_ERROR")


def test_the_secret_is_not_stored_in_the_clear(merchant):
    assert merchant.secret.removeprefix("sk_test_") not in str(ApiKey.unscoped.values().get())
