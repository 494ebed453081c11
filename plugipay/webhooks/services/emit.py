from collections.abc import Mapping

from plugipay.core import times
from plugipay.core.ids import new_id
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.models import Event
from plugipay.workspaces.tenancy import Tenant


def emit(tenant: Tenant, event_type: EventType, shape: Mapping[str, object]) -> Event:
    """Record an event about an object, given as the API shows it now."""
    return Event.create(
        tenant,
        id=new_id("evt"),
        type=event_type.value,
        object_id=shape["id"],
        object=shape,
        occurred_at=times.now(),
    )
