"""A careful integrator, who repeats each request until it is answered."""

import threading
import time
from collections import Counter
from typing import NamedTuple

import httpx

from tests.support.waiting import PATIENCE_SECONDS

RETRY_PAUSE_SECONDS = 0.15
CUT_OFF, UNREACHABLE = "cut off", "unreachable"


class Abandoned(Exception):
    """The run has failed elsewhere."""


class Crash(NamedTuple):
    """A request that was answered 500, or 503 for want of the database."""

    request: str
    began: float
    ended: float


class Client:
    def __init__(self, url, key):
        self._http = httpx.Client(base_url=url, timeout=PATIENCE_SECONDS, trust_env=False)
        self._authorization = {"Authorization": f"Bearer {key.secret}"}
        self._lock, self._abandoned = threading.Lock(), threading.Event()
        # The kind of each operation that was acknowledged, and why each request had to be repeated.
        self.operations, self.setbacks = Counter(), Counter()
        self.crashes = []

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._http.close()

    def abandon(self):
        self._abandoned.set()

    def write(self, kind, key, path, body=None, method="POST"):
        """Even once it is acknowledged it is sent again, as if that answer had been lost."""
        options = {"json": body or {}, "headers": {**self._authorization, "Idempotency-Key": key}}
        first, again = (self._insist(method, f"/v1{path}", **options) for _ in range(2))
        assert again.headers.get("Idempotent-Replayed"), f"{key} was not recognised: {again.text}"
        assert again.json()["data"] == first.json()["data"], f"{key}: {first.text}, then {again.text}"
        self._count(self.operations, kind)
        return first.json()["data"]

    def visit(self, kind, path, **options):
        """A customer's form or a provider's callback. Neither has a key, and both come twice."""
        for _ in range(2):
            self._insist("POST", path, **options)
        self._count(self.operations, kind)

    def read(self, path):
        return self._insist("GET", f"/v1{path}", headers=self._authorization).json()["data"]

    def _insist(self, method, path, **options):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self._abandoned.is_set():
            began = time.monotonic()
            try:
                response = self._http.request(method, path, **options)
            except httpx.TransportError as error:
                setback = UNREACHABLE if isinstance(error, httpx.ConnectError) else CUT_OFF
            else:
                if not response.is_server_error:
                    assert not response.is_client_error, f"{method} {path}: {response.text}"
                    return response
                setback = response.status_code
                if setback in (500, 503):
                    self.crashes.append(Crash(f"{method} {path}", began, time.monotonic()))
            self._count(self.setbacks, setback)
            assert time.monotonic() < deadline, f"{method} {path} still ends in: {setback}"
            time.sleep(RETRY_PAUSE_SECONDS)
        raise Abandoned

    def _count(self, counter, name):
        with self._lock:
            counter[name] += 1
