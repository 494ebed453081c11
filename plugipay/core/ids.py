"""Public ids: a prefix and a ULID."""

import secrets
import time

CROCKFORD_BASE32 = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
ID_PATTERN = r"[a-z_]+_[0-9A-HJKMNP-TV-Z]{26}"
MAX_ID_LENGTH = 40

_PAIRS = [first + second for first in CROCKFORD_BASE32 for second in CROCKFORD_BASE32]


def new_id(prefix: str) -> str:
    # Fresh random bits each time: ids appear in hosted URLs, so one must not reveal the next.
    value = (time.time_ns() // 1_000_000) << 80 | secrets.randbits(80)
    ulid = "".join([_PAIRS[value >> shift & 1023] for shift in range(120, -1, -10)])
    return f"{prefix}_{ulid}"


def arn(account_id: str, resource: str, object_id: str) -> str:
    return f"arn:plugipay:{account_id}:{resource}:{object_id}"
