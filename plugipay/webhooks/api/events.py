import math
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field
from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.fields import ObjectId, Text, TimeFilter
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.paging import Page, PageQuery
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.db.filters import filter_given
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.core.shapes import Shape
from plugipay.webhooks.event_types import SHORT_NAMES, EventType
from plugipay.webhooks.models import Event
from plugipay.webhooks.services.resend import replay_events
from plugipay.webhooks.services.simulate import trigger_event
from plugipay.webhooks.shapes import EventObject, event_object
from plugipay.webhooks.subscriptions import own_type

MAX_DATA_DEPTH = 20

EventTypeNames = list[str]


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


class EventViewSet(ApiViewSet):
    tag = "Events"
    resources = ("event",)
    lookup_url_kwarg = "event_id"

    @operation(Page[EventObject])
    def list(self, request: ApiRequest, query: EventQuery) -> Response:
        """List events."""
        events = filter_given(
            Event.within(request.tenant),
            type=query.type and own_type(query.type),
            occurred_at__gte=query.occurred_after,
            occurred_at__lte=query.occurred_before,
        )
        page = self.paginate_queryset(events)
        return self.get_paginated_response([event_object(row) for row in page])

    @operation(EventObject)
    def retrieve(self, request: ApiRequest, event_id: str) -> Response:
        """Retrieve an event."""
        return Response(event_object(Event.find(request.tenant, event_id)))

    @action(detail=False)
    @operation(EventTypeNames)
    def types(self, request: ApiRequest) -> Response:
        """List event types."""
        return Response([event_type.value for event_type in EventType])

    @action(detail=False, methods=["post"])
    @operation(Replayed)
    def replay(self, request: ApiRequest, body: Replay) -> Response:
        """Send events again, to every active endpoint that subscribes to them now."""
        delivery_ids = replay_events(request.tenant, body.event_ids, actor=request.actor)
        return Response(Replayed(replayed=len(set(body.event_ids)), deliveryIds=delivery_ids))

    @action(detail=False, methods=["post"])
    @operation(EventObject, status=201)
    def trigger(self, request: ApiRequest, body: Trigger) -> Response:
        """Make up an event, in test mode. It is delivered like any other, and changes nothing."""
        wrapped = body.data.get("object")
        fields = wrapped if isinstance(wrapped, dict) and len(body.data) == 1 else body.data
        event = trigger_event(
            request.tenant, body.type, {**fields, "id": body.aggregate_id}, actor=request.actor
        )
        return Response(event_object(event), status=201)
