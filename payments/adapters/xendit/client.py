"""Xendit's HTTP conventions."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from payments.adapters import http
from payments.adapters.protocol import OutcomeUnknown, ProviderRefused, Rejected

URL = "https://api.xendit.co"
API_VERSION = "2024-11-11"
PAGE_SIZE = 50
OUTAGES = ("CHANNEL_UNAVAILABLE", "ISSUER_UNAVAILABLE")
# These come with HTTP 400, and yet speak of the moment and not of the request.
PASSING = ("TEMPORARILY_UNAVAILABLE", "REFUND_IN_PROGRESS", "PAYMENT_REQUEST_RATE_LIMITED")

Record = dict[str, Any]


class Missing(ProviderRefused):
    """Xendit has no such record."""


class Forbidden(ProviderRefused):
    """The key or the account may not do this."""


class Client:
    def __init__(self, secret_key: str) -> None:
        self._auth = (secret_key, "")

    def get(self, path: str, **query: object) -> Record:
        return self._call("GET", path, {}, params=query)

    def post(self, path: str, body: Record | None = None, *, key: str | None = None) -> Record:
        return self._call("POST", path, {"idempotency-key": key} if key else {}, json=body)

    def create(self, path: str, body: Record, *, key: str | None = None) -> Record:
        """For a session or a charge, which a named outage says was not made."""
        try:
            return self.post(path, body, key=key)
        except http.ServerError as error:
            code, message = _reason(error.answer)
            if code in OUTAGES:
                raise ProviderRefused(code, message) from error
            raise

    def read(self, collection: str, record_id: str) -> Record:
        return self.get(f"{collection}/{quote(record_id, safe='')}")

    def find(self, collection: str, record_id: str | None) -> Record | None:
        try:
            return self.read(collection, record_id) if record_id else None
        except Missing:
            return None

    def each(self, collection: str, **query: object) -> Iterator[Record]:
        """Every record of a list. Absence from it decides things, so half a list is no answer."""
        while True:
            page = self.get(collection, limit=PAGE_SIZE, **query)
            records = page.get("data")
            if not isinstance(records, list):
                raise _unreadable()
            yield from records
            if not page.get("has_more"):
                return
            if not records or records[-1]["id"] == query.get("after_id"):
                raise _unreadable()
            query["after_id"] = records[-1]["id"]

    def _call(self, method: str, path: str, headers: dict[str, str], **options: Any) -> Record:
        if path.startswith("/v3/"):
            headers = {**headers, "api-version": API_VERSION}
        url = http.base_url("xendit", URL) + path
        answer = http.call(method, url, auth=self._auth, headers=headers, **options)
        if answer.status < 300 and "error_code" not in answer.body:
            return answer.body
        code, message = _reason(answer)
        if answer.status < 400 or answer.status == 409 or "DUPLICATE" in code or "IDEMPOTENCY" in code:
            raise OutcomeUnknown(code, message)
        if code == "REFUND_NOT_SUPPORTED" or (answer.status in (400, 422) and code not in PASSING):
            raise Rejected(code, message)
        raise {403: Forbidden, 404: Missing}.get(answer.status, ProviderRefused)(code, message)


def required(record: Record, *names: str) -> str:
    """The first of these fields that is there."""
    for name in names:
        if record.get(name):
            return str(record[name])
    raise _unreadable()


def _reason(answer: http.Answer) -> tuple[str, str]:
    code = answer.body.get("error_code") or f"http_{answer.status}"
    return str(code), str(answer.body.get("message") or f"Xendit answered {answer.status}.")


def _unreadable() -> OutcomeUnknown:
    return OutcomeUnknown("unreadable", "Xendit's answer could not be read.")
