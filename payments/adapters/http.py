"""Calling a provider, and telling "did not happen" from "may have happened"."""

import json
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from functools import cache
from typing import Any

import httpx
from django.conf import settings

from payments.adapters.protocol import OutcomeUnknown, ProviderUnreachable
from plugipay.core.currencies import EXPONENTS
from plugipay.core.db.pool import release_connection

TIMEOUT = httpx.Timeout(15, connect=5)


@dataclass(frozen=True)
class Answer:
    status: int
    # Fractions are read as Decimal.
    body: dict[str, Any]


class ServerError(OutcomeUnknown):
    """Its body may yet say, in the provider's own terms, that nothing happened."""

    def __init__(self, answer: Answer) -> None:
        super().__init__(f"http_{answer.status}", f"The provider answered {answer.status}.")
        self.answer = answer


def base_url(kind: str, real: str) -> str:
    return settings.PROVIDER_URLS[kind] or real


def call(method: str, url: str, **options: Any) -> Answer:
    """Takes httpx's options. Returns any answer below 500."""
    release_connection()
    try:
        response = _client().request(method, url, timeout=TIMEOUT, **options)
    except (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout) as error:
        raise ProviderUnreachable("unreachable", f"The provider could not be reached: {error}") from error
    except httpx.HTTPError as error:
        raise OutcomeUnknown("no_answer", "The provider did not answer in time.") from error
    try:
        body = json.loads(response.content or b"{}", parse_float=Decimal)
    except ValueError:
        body = None
    answer = Answer(response.status_code, body if isinstance(body, dict) else {})
    if answer.status >= 500 or answer.status == 408:
        raise ServerError(answer)
    if not isinstance(body, dict) and not response.is_client_error:
        raise OutcomeUnknown("unreadable", "The provider's answer could not be read.")
    return answer


def from_major_units(stated: object, currency: str) -> int:
    """A provider's amount, such as `"150000.00"`, in the smallest unit."""
    try:
        amount = Decimal(str(stated)).scaleb(EXPONENTS[currency])
        if amount == int(amount):
            return int(amount)
    except (InvalidOperation, KeyError, OverflowError, ValueError):
        pass
    raise OutcomeUnknown(
        "unreadable", f"The provider stated an amount that cannot be booked: {stated} {currency}"
    )


@cache
def _client() -> httpx.Client:
    # No kept connections: a write on a stale one would turn a plain success into an unknown outcome.
    return httpx.Client(limits=httpx.Limits(max_keepalive_connections=0))
