import json
import re
from collections.abc import Mapping

from django.utils.crypto import constant_time_compare

from payments.adapters.protocol import ForgedCallback, Notice
from payments.adapters.xendit.client import Client
from payments.adapters.xendit.reports import REQUESTS

# Ours, before any suffix that Xendit adds.
REFERENCE = re.compile(r"[a-z]+_[0-9A-Za-z]{26}")


def read_callback(client: Client, token: str | None, headers: Mapping[str, str], body: bytes) -> Notice:
    if not token or not constant_time_compare(headers.get("x-callback-token", ""), token):
        raise ForgedCallback
    event, data = _contents(body)
    session_id = data.get("payment_session_id") or (data.get("id") if "session" in event else None)
    hint = {
        "session_id": session_id,
        "payment_id": data.get("payment_id"),
        "request_id": data.get("payment_request_id"),
    }
    references = [data.get("reference_id", "")]
    if event.startswith("refund."):
        # A refund made in Xendit's dashboard names only its payment request, in either field.
        named = [each for each in (hint["request_id"], hint.pop("payment_id")) if each]
        request = client.find(REQUESTS, next((each for each in named if each.startswith("pr-")), None))
        references.append((request or {}).get("reference_id", ""))
    ours = [match[0] for match in map(REFERENCE.match, references) if match]
    theirs = [session_id, data.get("payment_id"), data.get("payment_request_id")]
    return Notice(ids=[*ours, *filter(None, theirs)], hint=hint)


def _contents(body: bytes) -> tuple[str, dict[str, str]]:
    """The event, and its text fields. The account's other products send other shapes to the same URL."""
    try:
        callback = json.loads(body)
        fields = {name: value for name, value in callback["data"].items() if isinstance(value, str)}
        return str(callback.get("event")), fields
    except (ValueError, KeyError, TypeError, AttributeError):
        return "", {}
