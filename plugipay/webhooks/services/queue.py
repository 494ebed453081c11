"""Turning an event into deliveries."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from django.utils import timezone

from plugipay.core.ids import CROCKFORD_BASE32, new_id
from plugipay.webhooks.event_types import SHORT_NAMES
from plugipay.webhooks.hooks import event_aliases
from plugipay.webhooks.models import Delivery, Endpoint, Event
from plugipay.webhooks.schedule import RETRIES
from plugipay.webhooks.shapes import event_object
from plugipay.webhooks.subscriptions import all_alias_types, wants

RANDOM_ID_CHARACTERS = 16


def deliveries_for(event: Event, endpoints: Sequence[Endpoint]) -> list[Delivery]:
    """An unsaved delivery for each name under which each endpoint wants this event."""
    return [
        new_delivery(event, endpoint, payload)
        for payload in _payloads(event, endpoints)
        for endpoint in endpoints
        if wants(endpoint.events, payload["type"])
    ]


def new_delivery(event: Event, endpoint: Endpoint, payload: Mapping[str, Any]) -> Delivery:
    # The real time: a test clock that has been moved ahead must not hold a delivery back.
    now = timezone.now()
    return Delivery.new(
        event.tenant,
        id=new_id("whd"),
        endpoint=endpoint,
        event=event,
        type=payload["type"],
        subject=_subject(event),
        # Sorted, because PostgreSQL reorders a stored event's keys and a replay must give the same bytes.
        body=json.dumps(payload, sort_keys=True, separators=(",", ":")),
        retries_left=RETRIES,
        due_at=now,
        created_at=now,
    )


def _payloads(event: Event, endpoints: Sequence[Endpoint]) -> Iterator[Mapping[str, Any]]:
    own = event_object(event)
    yield own
    if short_name := SHORT_NAMES.get(event.type):
        yield {**own, "id": _alias_id(event, short_name), "type": short_name}
    patterns = {pattern for endpoint in endpoints for pattern in endpoint.events}
    if event.is_simulated or not any(wants(patterns, alias) for alias in all_alias_types()):
        return
    for alias, shape in chain.from_iterable(event_aliases(event)):
        yield {**own, "id": _alias_id(event, alias), "type": alias, "data": {"object": shape}}


def _alias_id(event: Event, alias: str) -> str:
    """Receivers drop an id that they have seen, so each name needs its own, the same every time."""
    digest = hashlib.sha256(f"{event.id}:{alias}".encode()).digest()
    ending = "".join(CROCKFORD_BASE32[byte % 32] for byte in digest[:RANDOM_ID_CHARACTERS])
    return event.id[:-RANDOM_ID_CHARACTERS] + ending


def _subject(event: Event) -> str:
    """An invoice's payments, checkouts, refunds and receipt take their turn with the invoice."""
    if event.is_simulated:
        return event.object_id
    return event.object.get("invoiceId") or event.object.get("sourceId") or event.object_id
