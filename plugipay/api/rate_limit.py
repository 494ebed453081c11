"""Requests a second per workspace and mode, counted across every web process."""

import fcntl
import math
import os
import struct
import time
from dataclasses import dataclass
from functools import cache

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

from plugipay.workspaces.tenancy import Tenant

REDIS_TIMEOUT_SECONDS = 0.25
REDIS_REST_SECONDS = 5
WINDOW_AND_COUNT = struct.Struct("qq")

_redis_rests_until = 0.0


@dataclass(frozen=True)
class Allowance:
    limit: int
    used: int
    resets_at: int

    @property
    def exceeded(self) -> bool:
        return self.used > self.limit

    @property
    def headers(self) -> dict[str, str]:
        headers = {
            "X-RateLimit-Limit": str(self.limit),
            "X-RateLimit-Remaining": str(max(0, self.limit - self.used)),
            "X-RateLimit-Reset": str(self.resets_at),
        }
        return {**headers, "Retry-After": "1"} if self.exceeded else headers


def count_request(tenant: Tenant) -> Allowance:
    second = math.floor(time.time())
    name = f"{tenant.workspace.pk}-{tenant.mode}"
    used = _count_in_redis(name, second) or _count_in_file(name, second)
    return Allowance(settings.RATE_LIMIT, used, second + 1)


def _count_in_redis(name: str, second: int) -> int | None:
    """None without a working Redis: the API stays up, and each machine counts for itself."""
    global _redis_rests_until
    if not settings.REDIS_URL or time.monotonic() < _redis_rests_until:
        return None
    key = f"plugipay:rate:{name}:{second}"
    commands = _redis(settings.REDIS_URL).pipeline(transaction=False)
    commands.incr(key)
    commands.expire(key, 2)
    try:
        return commands.execute()[0]
    # Not only its own errors: as Redis goes, the client may close a connection that another thread reads.
    except Exception:
        _redis_rests_until = time.monotonic() + REDIS_REST_SECONDS
        return None


@cache
def _redis(url: str) -> redis.Redis:
    return redis.Redis.from_url(
        url,
        socket_timeout=REDIS_TIMEOUT_SECONDS,
        socket_connect_timeout=REDIS_TIMEOUT_SECONDS,
        retry=Retry(NoBackoff(), 0),
    )


def _count_in_file(name: str, second: int) -> int:
    path = settings.DATA_DIR / "rate-limit" / name
    try:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    except FileNotFoundError:
        path.parent.mkdir(exist_ok=True)
        return _count_in_file(name, second)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        stored = os.pread(descriptor, WINDOW_AND_COUNT.size, 0).ljust(WINDOW_AND_COUNT.size, b"\0")
        window, count = WINDOW_AND_COUNT.unpack(stored)
        # A request that waited across the turn of a second joins the new window, and does not reset it.
        window, count = (window, count + 1) if window in (second, second + 1) else (second, 1)
        os.pwrite(descriptor, WINDOW_AND_COUNT.pack(window, count), 0)
        return count
    finally:
        os.close(descriptor)
