"""Made-up events, for trying a receiver."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from plugipay.core.db.commit_order import list_in_commit_order
from plugipay.core.errors import Conflict
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.models import Delivery, Event
from plugipay.webhooks.services.emit import emit, record_event
from plugipay.webhooks.services.queue import new_delivery
from plugipay.webhooks.services.resend import lock_active_endpoint
from plugipay.webhooks.shapes import event_object
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant

TEST_EVENT_TYPE = "plugipay.webhook.test.v1"


@transaction.atomic
def send_test_event(tenant: Tenant, endpoint_id: str, *, actor: Actor) -> Delivery:
    """One attempt at one endpoint, whatever it subscribes to."""
    endpoint = lock_active_endpoint(tenant, endpoint_id)
    event = record_event(tenant, TEST_EVENT_TYPE, {"id": endpoint.id}, simulated=True)
    delivery = new_delivery(event, endpoint, event_object(event))
    delivery.retries_left = 0
    delivery.save(force_insert=True)
    list_in_commit_order([delivery])
    audit(tenant, actor, "webhook.tested", endpoint.id)
    return delivery


@transaction.atomic
def trigger_event(tenant: Tenant, event_type: EventType, shape: Mapping[str, Any], *, actor: Actor) -> Event:
    if not tenant.is_test:
        raise Conflict(
            "Use a test key. In live mode, a receiver would take a made-up payment for a real one."
        )
    event = emit(tenant, event_type, shape, simulated=True)
    audit(tenant, actor, "event.triggered", event.id)
    return event
