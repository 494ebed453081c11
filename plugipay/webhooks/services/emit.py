from collections.abc import Mapping, Sequence

from plugipay.core import times
from plugipay.core.bulk import insert_all
from plugipay.core.ids import new_id
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.models import Delivery, Endpoint, Event
from plugipay.webhooks.services.queue import deliveries_for
from plugipay.workspaces.tenancy import Tenant


def emit(
    tenant: Tenant, event_type: EventType, shape: Mapping[str, object], *, simulated: bool = False
) -> Event:
    """Record an event about an object, given as the API shows it now, and queue its webhooks."""
    event = record_event(tenant, event_type.value, shape, simulated=simulated)
    if listening := _listening(tenant):
        Delivery.unscoped.bulk_create(deliveries_for(event, listening))
    return event


def emit_for_each(tenant: Tenant, event_type: EventType, shapes: Sequence[Mapping[str, object]]) -> None:
    """`emit` for many objects, in a few queries."""
    events = [_new_event(tenant, event_type.value, shape, simulated=False) for shape in shapes]
    if listening := _listening(tenant):
        # Deliveries point at the keys that this reads back.
        Event.unscoped.bulk_create(events)
        insert_all([delivery for event in events for delivery in deliveries_for(event, listening)])
    else:
        insert_all(events)


def record_event(tenant: Tenant, event_type: str, shape: Mapping[str, object], *, simulated: bool) -> Event:
    event = _new_event(tenant, event_type, shape, simulated=simulated)
    event.save(force_insert=True)
    return event


def _listening(tenant: Tenant) -> list[Endpoint]:
    return list(Endpoint.within(tenant).filter(active=True).only("events"))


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
