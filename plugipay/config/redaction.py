"""Taking secrets and bearer links out of text. Imported by the settings, so it must not need them."""

import re
from collections.abc import Iterable

HIDDEN = "…"
# Shorter ones, such as a password of "plugipay", would blank out ordinary words.
SHORTEST_SECRET = 12

# Of each match, the first group stays.
PATTERNS = [
    re.compile(pattern)
    for pattern in (
        # A URL keeps its scheme and host: any other part may be a credential.
        r"(://)[^\s/]*(?=@)",
        r"(://[^\s/?'\"]+[/?])[^\s'\"]+",
        r"(\b(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS) /)\S+",
        r"(/(?:portal|downloads|accounts/invitations|accounts/password/reset/key)/)[\w:%-]{16,}",
        # Ids open hosted pages. A ULID's first ten characters are its time, enough to find the row.
        r"((?<!req)_[0-9A-Z]{10})[0-9A-Z]{16}",
        r"(\b(?:sk_test_|sk_live_|whsec_|xnd_|Mid-server-|gAAAAA))[\w=+/-]+",
        r"(\b(?:Bearer|Basic) )[\w.=+/-]{8,}",
        r"()\b[0-9a-f]{32,}\b",
        # PostgreSQL, pydantic and gunicorn quote what they refuse.
        r"(Failing row contains |input_value=|Invalid request from ip=\S* [A-Za-z ]*).*",
    )
]


def redact(text: str, secrets: Iterable[str] = ()) -> str:
    for secret in secrets:
        if len(secret) >= SHORTEST_SECRET:
            text = text.replace(secret, HIDDEN)
    for pattern in PATTERNS:
        text = pattern.sub(rf"\1{HIDDEN}", text)
    return text
