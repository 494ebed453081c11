"""One signed request and its answer, within one deadline. Nothing here touches the database."""

import asyncio
import logging
import socket
import ssl
import time
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache

import httpx

from plugipay.core import times
from plugipay.webhooks.models import Delivery
from plugipay.webhooks.sending.addresses import PrivateAddress, allowed_addresses
from plugipay.webhooks.signing import signature

logger = logging.getLogger(__name__)

DEADLINE_SECONDS = 10
# For an address that is not the name's last, so that broken IPv6 leaves time for IPv4.
CONNECT_SECONDS = 3
KEPT_RESPONSE_BYTES = 2048
KEPT_ERROR_CHARACTERS = 300


@dataclass
class Outcome:
    url: str
    attempted_at: datetime
    request_headers: dict[str, str] = field(default_factory=dict)
    response_code: int | None = None
    response_body: str = ""
    # Empty for a success.
    error: str = ""
    duration_ms: int = 0


async def exchange(delivery: Delivery) -> Outcome:
    outcome, started = Outcome(delivery.endpoint.url, times.now()), time.monotonic()
    answer = bytearray()
    try:
        async with asyncio.timeout(DEADLINE_SECONDS):
            await _post(delivery, outcome, answer)
    except Exception as error:
        outcome.error = _storable(_explain(error))[:KEPT_ERROR_CHARACTERS]
    # Once a status has come it decides, even if the body after it broke off.
    if outcome.response_code is not None:
        outcome.error = _status_error(outcome.response_code)
    outcome.response_body = _storable(answer[:KEPT_RESPONSE_BYTES].decode(errors="replace"))
    outcome.duration_ms = round((time.monotonic() - started) * 1000)
    return outcome


async def _post(delivery: Delivery, outcome: Outcome, answer: bytearray) -> None:
    body = delivery.body.encode()
    signed = signature(delivery.endpoint, body)
    outcome.request_headers = {
        "Content-Type": "application/json",
        "User-Agent": "Plugipay-Webhooks",
        "Accept-Encoding": "identity",
        "Plugipay-Signature": signed,
        "X-Plugipay-Signature": signed,
        "X-Storlaunch-Signature": signed,
    }
    # A bare transport follows no redirect, and reads no proxy or password from the environment.
    async with httpx.AsyncHTTPTransport(verify=_certificates()) as transport:
        response = await _send(transport, httpx.URL(outcome.url), outcome.request_headers, body)
        outcome.response_code = response.status_code
        async for chunk in response.aiter_raw():
            answer += chunk
            if len(answer) >= KEPT_RESPONSE_BYTES:
                break


async def _send(
    transport: httpx.AsyncHTTPTransport, url: httpx.URL, headers: dict[str, str], body: bytes
) -> httpx.Response:
    host = url.raw_host.decode()

    async def send_to(address: str, connect_seconds: float | None) -> httpx.Response:
        request = httpx.Request(
            "POST",
            url.copy_with(host=address),
            headers={"Host": url.netloc.decode(), **headers},
            content=body,
            extensions={"sni_hostname": host, "timeout": {"connect": connect_seconds}},
        )
        return await transport.handle_async_request(request)

    *others, last = await allowed_addresses(host)
    for address in others:
        with suppress(httpx.ConnectError, httpx.ConnectTimeout):
            return await send_to(address, CONNECT_SECONDS)
    return await send_to(last, None)


def _status_error(status: int) -> str:
    if httpx.codes.is_success(status):
        return ""
    if httpx.codes.is_redirect(status):
        return f"The endpoint answered {status}. Redirects are not followed: use the final address."
    return f"The endpoint answered {status}."


def _explain(error: Exception) -> str:
    match error:
        case TimeoutError():
            return f"The request timed out after {DEADLINE_SECONDS} seconds."
        case PrivateAddress():
            return "The address is private, and this server has PLUGIPAY_ALLOW_PRIVATE_URLS off."
        case socket.gaierror():
            return "The host name could not be found."
        case httpx.ConnectError():
            return f"Could not connect: {error}"
        case httpx.HTTPError() | OSError():
            return f"The connection broke off: {str(error) or type(error).__name__}"
    logger.error("A webhook could not be sent", exc_info=error)
    return "The request could not be made. The server's log says why."


def _storable(text: str) -> str:
    return text.replace("\0", "\N{REPLACEMENT CHARACTER}")


@cache
def _certificates() -> ssl.SSLContext:
    return httpx.create_ssl_context()
