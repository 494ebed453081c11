from collections.abc import Mapping, Sequence

from django.db.models import QuerySet

from plugipay.core import times
from plugipay.core.db.bulk import insert_all
from plugipay.core.db.commit_order import list_in_commit_order
from plugipay.core.db.precompiled import precompiled
from plugipay.core.ids import new_id
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.models import Endpoint, Event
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
    events = insert_all(
        [_new_event(tenant, kind.value, shape, simulated=simulated) for kind, shape in happenings]
    )
    list_in_commit_order(events)
    if listening := _listening(tenant.workspace.pk, tenant.mode):
        deliveries = [delivery for event in events for delivery in deliveries_for(event, listening)]
        list_in_commit_order(insert_all(deliveries))
    return events


def record_event(tenant: Tenant, event_type: str, shape: Mapping[str, object], *, simulated: bool) -> Event:
    events = insert_all([_new_event(tenant, event_type, shape, simulated=simulated)])
    list_in_commit_order(events)
    return events[0]


@precompiled
def _listening(workspace_id: str, mode: str) -> QuerySet[Endpoint]:
    return Endpoint.unscoped.filter(workspace=workspace_id, mode=mode, active=True).only("events")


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
