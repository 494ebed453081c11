"""Midtrans's two APIs, Core and Snap, which report errors in different ways."""

from typing import Any
from urllib.parse import quote

from payments.adapters import http
from payments.adapters.midtrans.settings import MidtransSettings
from payments.adapters.protocol import OutcomeUnknown, ProviderRefused, Rejected

# In Core's numbering this is no error: it describes a transaction that has expired.
EXPIRED = "407"
UNKNOWN_TRANSACTION = "404"
DUPLICATE = ("406", "409")
# These speak of the key or the moment, and not of the request.
PASSING = ("401", "403", UNKNOWN_TRANSACTION, "408", "410", "429")


class Client:
    def __init__(self, settings: MidtransSettings) -> None:
        domain = "midtrans.com" if settings.env == "production" else "sandbox.midtrans.com"
        self.core_url = http.base_url("midtrans", f"https://api.{domain}")
        self.snap_url = http.base_url("midtrans", f"https://app.{domain}")
        self.auth = (settings.server_key, "")

    def core(self, method: str, path: str, **options: Any) -> dict[str, Any]:
        """The outcome is the body's `status_code`, whatever the HTTP status."""
        answer = self._call(method, self.core_url + path, **options)
        code = str(answer.body.get("status_code", ""))
        if not code and answer.status >= 400:
            raise ProviderRefused(f"http_{answer.status}", _reason(answer))
        still_processing = answer.status == 202 and "transaction_status" not in answer.body
        if still_processing or code in DUPLICATE or not code.startswith(("2", "4")):
            raise OutcomeUnknown(code or "unreadable", _reason(answer))
        if code.startswith("4") and code != EXPIRED:
            raise (ProviderRefused if code in PASSING else Rejected)(code, _reason(answer))
        return answer.body

    def snap(self, path: str, **options: Any) -> dict[str, Any]:
        answer = self._call("POST", self.snap_url + path, **options)
        if answer.status >= 400:
            failure = OutcomeUnknown if str(answer.status) in DUPLICATE else ProviderRefused
            raise failure(str(answer.status), _reason(answer))
        return answer.body

    def close_snap_page(self, token: str) -> bool:
        """False once a method is chosen. This call alone is documented with the bare key, and not Basic."""
        headers = {
            "Accept": b"application/json",
            "Content-Type": b"application/json",
            "Authorization": self.auth[0].encode(),
        }
        url = f"{self.snap_url}/snap/v1/transactions/{quote(token, safe='')}/cancel"
        return http.call("POST", url, headers=headers).status < 300

    def status(self, order_or_transaction_id: str) -> dict[str, Any] | None:
        try:
            return self.core("GET", f"/v2/{quote(order_or_transaction_id, safe='')}/status")
        except ProviderRefused as refusal:
            if refusal.code == UNKNOWN_TRANSACTION:
                return None
            raise

    def _call(self, method: str, url: str, **options: Any) -> http.Answer:
        headers = {"Accept": "application/json", **options.pop("headers", {})}
        return http.call(method, url, auth=self.auth, headers=headers, **options)


def _reason(answer: http.Answer) -> str:
    body = answer.body
    details = body.get("validation_messages") or body.get("error_messages") or []
    stated = " ".join(str(part) for part in (body.get("status_message"), *details) if part)
    return f"Midtrans: {stated}" if stated else f"Midtrans answered {answer.status}."
