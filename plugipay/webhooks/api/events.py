from plugipay.api.endpoints import Call, Router
from plugipay.api.fields import ObjectId, TimeFilter
from plugipay.api.paging import Page, PageQuery, paginate
from plugipay.core.filters import filter_given
from plugipay.webhooks.models import Event
from plugipay.webhooks.shapes import EventObject, event_object

router = Router("Events", resource="event")


class EventQuery(PageQuery):
    type: ObjectId | None = None
    occurred_after: TimeFilter | None = None
    occurred_before: TimeFilter | None = None


@router.route("GET", "/events")
def list_events(call: Call, query: EventQuery) -> Page[EventObject]:
    """List events."""
    events = filter_given(
        Event.within(call.tenant),
        type=query.type,
        occurred_at__gte=query.occurred_after,
        occurred_at__lte=query.occurred_before,
    )
    return paginate(call.tenant, events, query, event_object)


@router.route("GET", "/events/{event_id}")
def retrieve_event(call: Call, event_id: str) -> EventObject:
    """Retrieve an event."""
    return event_object(Event.find(call.tenant, event_id))
