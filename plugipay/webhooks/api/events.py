import math
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from plugipay.api.endpoints import Call, Router
from plugipay.api.fields import ObjectId, Text, TimeFilter
from plugipay.api.inputs import Body
from plugipay.api.paging import Page, PageQuery, paginate
from plugipay.core.db.filters import filter_given
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.core.shapes import Shape
from plugipay.webhooks.event_types import SHORT_NAMES, EventType
from plugipay.webhooks.models import Event
from plugipay.webhooks.services.resend import replay_events
from plugipay.webhooks.services.simulate import trigger_event
from plugipay.webhooks.shapes import EventObject, event_object
from plugipay.webhooks.subscriptions import own_type

router = Router("Events", resource="event")

MAX_DATA_DEPTH = 20


def _storable(value: Any, depth: int = 0) -> Any:
    """Refuse JSON that a database could not keep as it came."""
    if depth > MAX_DATA_DEPTH:
        raise ValueError(f"Nest at most {MAX_DATA_DEPTH} levels deep")
    if isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            _storable(item, depth + 1)
    elif b"\0" in str(value).encode() or (isinstance(value, float) and not math.isfinite(value)):
        raise ValueError("This cannot contain a NUL character or an infinite number")
    return value


class EventQuery(PageQuery):
    type: ObjectId | None = None
    occurred_after: TimeFilter | None = None
    occurred_before: TimeFilter | None = None


class Replay(Body):
    event_ids: Annotated[list[ObjectId], Field(min_length=1, max_length=100)]


def _in_full(name: object) -> object:
    return next((own for own, short in SHORT_NAMES.items() if short == name), name)


class Trigger(Body):
    type: Annotated[EventType, BeforeValidator(_in_full)]
    aggregate_id: Annotated[str, Text(MAX_ID_LENGTH, required=True)] = Field(description="The object's `id`.")
    data: Annotated[dict[str, Any], AfterValidator(_storable)] = Field({}, description="Its other fields.")


class Replayed(Shape):
    replayed: int
    """How many events."""
    deliveryIds: list[str]


@router.route("GET", "/events")
def list_events(call: Call, query: EventQuery) -> Page[EventObject]:
    """List events."""
    events = filter_given(
        Event.within(call.tenant),
        type=query.type and own_type(query.type),
        occurred_at__gte=query.occurred_after,
        occurred_at__lte=query.occurred_before,
    )
    return paginate(call.tenant, events, query, event_object)


@router.route("GET", "/events/{event_id}")
def retrieve_event(call: Call, event_id: str) -> EventObject:
    """Retrieve an event."""
    return event_object(Event.find(call.tenant, event_id))


@router.route("GET", "/events/types")
def list_event_types(call: Call) -> list[str]:
    """List event types."""
    return [event_type.value for event_type in EventType]


@router.route("POST", "/events/replay")
def replay(call: Call, body: Replay) -> Replayed:
    """Send events again, to every active endpoint that subscribes to them now."""
    delivery_ids = replay_events(call.tenant, body.event_ids, actor=call.actor)
    return {"replayed": len(set(body.event_ids)), "deliveryIds": delivery_ids}


@router.route("POST", "/events/trigger", status=201)
def trigger(call: Call, body: Trigger) -> EventObject:
    """Make up an event, in test mode. It is delivered like any other, and changes nothing."""
    wrapped = body.data.get("object")
    fields = wrapped if isinstance(wrapped, dict) and len(body.data) == 1 else body.data
    return event_object(
        trigger_event(call.tenant, body.type, {**fields, "id": body.aggregate_id}, actor=call.actor)
    )
