from typing import Any

from plugipay.core.shapes import Shape, Timestamp
from plugipay.core.times import iso
from plugipay.webhooks.models import Event


class EventData(Shape):
    object: dict[str, Any]
    """The object as it was just after the event."""


class EventObject(Shape):
    id: str
    type: str
    accountId: str
    mode: str
    occurredAt: Timestamp
    data: EventData


def event_object(event: Event) -> EventObject:
    return {
        "id": event.id,
        "type": event.type,
        "accountId": event.workspace_id,
        "mode": event.mode,
        "occurredAt": iso(event.occurred_at),
        "data": {"object": event.object},
    }
