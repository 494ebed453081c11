"""Calling PayPal with an access token, which each process keeps until it is nearly spent."""

import hashlib
from datetime import datetime, timedelta
from typing import Any

from payments.adapters import http
from payments.adapters.paypal.settings import PayPalSettings
from payments.adapters.protocol import OutcomeUnknown, ProviderRefused, ProviderUnreachable, Rejected
from plugipay.core import times

RENEWED_EARLY = timedelta(minutes=1)
# Each says that an earlier request did, or is doing, the same thing.
ALREADY_DONE = ("ORDER_ALREADY_CAPTURED", "DUPLICATE_INVOICE_ID", "PREVIOUS_REQUEST_IN_PROGRESS")

_tokens: dict[bytes, tuple[str, datetime]] = {}


class Missing(ProviderRefused):
    """PayPal has no such record."""


class Client:
    def __init__(self, settings: PayPalSettings) -> None:
        host = "api-m.paypal.com" if settings.mode == "live" else "api-m.sandbox.paypal.com"
        self.url = http.base_url("paypal", f"https://{host}")
        self.credentials = (settings.client_id, settings.secret)
        self.token_key = hashlib.sha256(repr((self.url, self.credentials)).encode()).digest()

    def find(self, path: str) -> dict[str, Any] | None:
        try:
            return self._call("GET", path, {})
        except Missing:
            return None

    def post(self, path: str, *, request_id: str | None = None, **options: Any) -> dict[str, Any]:
        headers = {"Content-Type": "application/json", "Prefer": "return=representation"}
        if request_id:
            headers["PayPal-Request-Id"] = request_id
        return self._call("POST", path, headers, **options)

    def new_token(self) -> str:
        form = {"grant_type": "client_credentials"}
        try:
            answer = http.call("POST", f"{self.url}/v1/oauth2/token", auth=self.credentials, data=form)
        except OutcomeUnknown as failure:
            # The request that needed the token was never sent.
            raise ProviderUnreachable(failure.code, failure.message) from failure
        token = answer.body.get("access_token")
        if not token:
            raise ProviderRefused(*_reason(answer))
        lifetime = timedelta(seconds=int(answer.body.get("expires_in", 0)))
        _tokens[self.token_key] = (token, times.now() + lifetime - RENEWED_EARLY)
        return str(token)

    def _call(self, method: str, path: str, headers: dict[str, str], **options: Any) -> dict[str, Any]:
        def send(token: str) -> http.Answer:
            authorized = {**headers, "Authorization": f"Bearer {token}"}
            return http.call(method, self.url + path, headers=authorized, **options)

        kept = _tokens.get(self.token_key)
        answer = send(kept[0]) if kept and times.now() < kept[1] else None
        if answer is None or answer.status == 401:
            answer = send(self.new_token())
        if answer.status < 300:
            return answer.body
        code, message = _reason(answer)
        if answer.status == 409 or code in ALREADY_DONE:
            raise OutcomeUnknown(code, message)
        raise {400: Rejected, 404: Missing, 422: Rejected}.get(answer.status, ProviderRefused)(code, message)


def _reason(answer: http.Answer) -> tuple[str, str]:
    body = answer.body
    detail = (body.get("details") or [{}])[0]
    code = detail.get("issue") or body.get("name") or body.get("error") or f"http_{answer.status}"
    stated = detail.get("description") or body.get("message") or body.get("error_description")
    return code, f"PayPal: {stated}" if stated else f"PayPal answered {answer.status}."
