"""A thin HTTP client, so that little of what is timed is the client's own work."""

import hashlib
import hmac
import json
import time
import uuid
from dataclasses import dataclass
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlsplit

from tests.support.installation import Key

BROWSER = {"User-Agent": "Mozilla/5.0 (Linux; Android 13) Chrome/120.0 Mobile Safari/537.36", "Accept": "*/*"}


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    body: bytes = b""
    # Signed as the SDKs do it, with an idempotency key on a write. Without a key it comes from a browser.
    key: Key | None = None
    cookie: str = ""
    statuses: tuple[int, ...] = (200, 201)

    def headers(self) -> dict[str, str]:
        headers = {"Content-Type": "application/json"} if self.body else {}
        if self.key is None:
            return {**headers, **BROWSER, **({"Cookie": self.cookie} if self.cookie else {})}
        timestamp = str(int(time.time()))
        signed = [self.method, self.path, timestamp, hashlib.sha256(self.body).hexdigest()]
        if self.method != "GET":
            headers["Idempotency-Key"] = uuid.uuid4().hex
            signed.append(headers["Idempotency-Key"])
        signature = hmac.new(self.key.secret.encode(), "\n".join(signed).encode(), "sha256").hexdigest()
        authorization = f"Plugipay-HMAC-SHA256 keyId={self.key.key_id}, scope=*, signature={signature}"
        return {**headers, "Authorization": authorization, "X-Plugipay-Timestamp": timestamp}


class Connection:
    def __init__(self, url: str) -> None:
        self._http = HTTPConnection(urlsplit(url).netloc, timeout=120)

    def send(self, request: Request) -> bytes:
        self._http.request(request.method, request.path, request.body or None, request.headers())
        response = self._http.getresponse()
        content = response.read()
        if response.status not in request.statuses:
            raise RuntimeError(
                f"{request.method} {request.path} answered {response.status}: {content[:300]!r}"
            )
        return content

    def json(self, request: Request) -> Any:
        return json.loads(self.send(request))

    def close(self) -> None:
        self._http.close()
