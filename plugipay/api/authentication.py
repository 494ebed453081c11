"""Finding the key behind a request, from a bearer secret or a signature."""

import hashlib
import hmac
import re
import time
from typing import Any

from rest_framework.authentication import BaseAuthentication

from plugipay.api.request import ApiRequest
from plugipay.core.encryption import decrypt
from plugipay.core.errors import Unauthenticated
from plugipay.core.ids import ID_PATTERN
from plugipay.workspaces.models import ApiKey
from plugipay.workspaces.services.keys import note_key_use, secret_digest

HMAC_SCHEME = "Plugipay-HMAC-SHA256"
MAX_SKEW_SECONDS = 300


class KeyAuthentication(BaseAuthentication):
    """`request.auth` is the `ApiKey`. A key is nobody's, so there is no `request.user`."""

    scheme: str

    def authenticate(self, request: Any) -> tuple[None, ApiKey] | None:
        scheme, _, credentials = request.headers.get("Authorization", "").strip().partition(" ")
        if scheme.lower() != self.scheme.lower():
            return None
        # Before any refusal: a client that is still sending would see a reset in its place.
        request.read_body()
        key = self.find_key(request, credentials.strip())
        note_key_use(key)
        return None, key

    def find_key(self, request: ApiRequest, credentials: str) -> ApiKey:
        raise NotImplementedError


class BearerAuthentication(KeyAuthentication):
    scheme = "Bearer"

    def find_key(self, request: ApiRequest, credentials: str) -> ApiKey:
        if credentials.startswith("pk_"):
            raise Unauthenticated("That is a key's public id. Send its secret, which starts with sk_.")
        return _active_key(secret_digest=secret_digest(credentials))


class SignatureAuthentication(KeyAuthentication):
    scheme = HMAC_SCHEME

    def find_key(self, request: ApiRequest, credentials: str) -> ApiKey:
        parameters = dict(re.findall(r"(\w{1,20})=([^,\s]*)", credentials))
        key_id = parameters.get("keyId", "")
        if not re.fullmatch(ID_PATTERN, key_id):
            raise Unauthenticated("`keyId` must be a key's public id, which starts with pk_.")
        key = _active_key(id=key_id)
        timestamp = _fresh_timestamp(request)
        body = b"" if request.is_multipart else request.read_body()
        signed = [request.method or "", _path_as_sent(request), timestamp, hashlib.sha256(body).hexdigest()]
        if idempotency_key := request.headers.get("Idempotency-Key"):
            signed.append(idempotency_key)
        # WSGI hands over the request's own bytes as Latin-1.
        message = "\n".join(signed).encode("latin-1", "replace")
        expected = hmac.new(decrypt(key.encrypted_secret).encode(), message, "sha256").hexdigest()
        if not hmac.compare_digest(expected.encode(), parameters.get("signature", "").lower().encode()):
            raise Unauthenticated("The signature does not match the request.", code="invalid_signature")
        return key


def _fresh_timestamp(request: ApiRequest) -> str:
    timestamp = request.headers.get("X-Plugipay-Timestamp", "")
    if not re.fullmatch(r"[0-9]{1,18}", timestamp):
        raise Unauthenticated("X-Plugipay-Timestamp must be epoch seconds.", code="invalid_timestamp")
    if abs(time.time() - int(timestamp)) > MAX_SKEW_SECONDS:
        message = f"X-Plugipay-Timestamp is more than {MAX_SKEW_SECONDS} seconds from the server's clock."
        raise Unauthenticated(message, code="timestamp_skew")
    return timestamp


def _path_as_sent(request: ApiRequest) -> str:
    return request.META.get("RAW_URI") or request.META.get("REQUEST_URI") or request.get_full_path()


def _active_key(**lookup: str) -> ApiKey:
    try:
        return ApiKey.unscoped.select_related("workspace").get(revoked_at=None, **lookup)
    except ApiKey.DoesNotExist:
        raise Unauthenticated("This API key does not exist, or was revoked.") from None
