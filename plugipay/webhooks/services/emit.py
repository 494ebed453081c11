from collections.abc import Mapping

from plugipay.core import times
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
    if listening := list(Endpoint.within(tenant).filter(active=True).only("events")):
        Delivery.unscoped.bulk_create(deliveries_for(event, listening))
    return event


def record_event(tenant: Tenant, event_type: str, shape: Mapping[str, object], *, simulated: bool) -> Event:
    return Event.create(
        tenant,
        id=new_id("evt"),
        type=event_type,
        object_id=shape["id"],
        object=shape,
        occurred_at=times.now(),
        is_simulated=simulated,
    )
