from collections.abc import Mapping, Sequence

from plugipay.core import times
from plugipay.core.db.commit_order import list_in_commit_order
from plugipay.core.ids import new_id
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.models import Delivery, Endpoint, Event
from plugipay.webhooks.services.queue import deliveries_for
from plugipay.workspaces.tenancy import Tenant


def emit(
    tenant: Tenant, event_type: EventType, shape: Mapping[str, object], *, simulated: bool = False
) -> Event:
    """Record an event about an object, given as the API shows it now, and queue its webhooks."""
    return emit_all(tenant, [(event_type, shape)], simulated=simulated)[0]


def emit_all(
    tenant: Tenant, happenings: Sequence[tuple[EventType, Mapping[str, object]]], *, simulated: bool = False
) -> Sequence[Event]:
    events = Event.unscoped.bulk_create(
        [_new_event(tenant, kind.value, shape, simulated=simulated) for kind, shape in happenings]
    )
    list_in_commit_order(events)
    if listening := list(Endpoint.within(tenant).filter(active=True).only("events")):
        deliveries = [delivery for event in events for delivery in deliveries_for(event, listening)]
        list_in_commit_order(Delivery.unscoped.bulk_create(deliveries))
    return events


def record_event(tenant: Tenant, event_type: str, shape: Mapping[str, object], *, simulated: bool) -> Event:
    events = Event.unscoped.bulk_create([_new_event(tenant, event_type, shape, simulated=simulated)])
    list_in_commit_order(events)
    return events[0]


def _new_event(tenant: Tenant, event_type: str, shape: Mapping[str, object], *, simulated: bool) -> Event:
    return Event.new(
        tenant,
        id=new_id("evt"),
        type=event_type,
        object_id=shape["id"],
        object=shape,
        occurred_at=times.now(),
        is_simulated=simulated,
    )
