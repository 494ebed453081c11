"""Sending again, on request."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from plugipay.core.db.commit_order import list_in_commit_order
from plugipay.core.errors import Conflict, NotFound
from plugipay.webhooks.models import Delivery, Endpoint, Event
from plugipay.webhooks.schedule import RETRIES
from plugipay.webhooks.selectors import endpoints, find_delivery, find_endpoint
from plugipay.webhooks.services.claim import LEASE
from plugipay.webhooks.services.queue import deliveries_for
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def retry_delivery(tenant: Tenant, delivery_id: str, *, actor: Actor) -> Delivery:
    """One more attempt at a delivery that has finished, well or badly."""
    lock_active_endpoint(tenant, find_delivery(tenant, delivery_id).endpoint_id)
    if not _requeue(Delivery.within(tenant).filter(id=delivery_id), retries=0):
        raise Conflict(_("This delivery is already waiting to be sent."), code="already_queued")
    audit(tenant, actor, "webhook.delivery_retried", delivery_id)
    return find_delivery(tenant, delivery_id)


@transaction.atomic
def replay_events(tenant: Tenant, event_ids: Sequence[str], *, actor: Actor) -> list[str]:
    """Send events to every active endpoint that wants them now. Returns the ids of their deliveries."""
    events = list(
        Event.within(tenant).filter(id__in=event_ids).select_related("workspace").order_by("sequence")
    )
    if missing := set(event_ids) - {event.id for event in events}:
        raise NotFound(f"No event has the id {min(missing)}.", field="eventIds")
    listening = list(endpoints(tenant).filter(active=True).order_by("id").select_for_update(no_key=True))
    wanted = [delivery for event in events for delivery in deliveries_for(event, listening)]
    Delivery.unscoped.bulk_create(wanted, ignore_conflicts=True, batch_size=100)

    keys = {(delivery.event_id, delivery.endpoint_id, delivery.type) for delivery in wanted}
    stored = Delivery.within(tenant).filter(event__in=event_ids).order_by("sequence")
    found = [row for row in stored.defer("body") if (row.event_id, row.endpoint_id, row.type) in keys]
    ids, new_ids = [row.id for row in found], {delivery.id for delivery in wanted}
    list_in_commit_order([row for row in found if row.id in new_ids])
    _requeue(stored.filter(id__in=ids), retries=RETRIES)
    _restart_backoff(stored.filter(id__in=ids, status=Delivery.Status.PENDING))
    audit(tenant, actor, "event.replayed", events[0].id, events=[event.id for event in events])
    return ids


def lock_active_endpoint(tenant: Tenant, endpoint_id: str) -> Endpoint:
    endpoint = find_endpoint(tenant, endpoint_id, lock=True)
    if not endpoint.active:
        raise Conflict(
            _("This endpoint is paused or switched off. Resume it first."), code="endpoint_disabled"
        )
    return endpoint


def _requeue(deliveries: QuerySet[Delivery], *, retries: int) -> int:
    return deliveries.exclude(status=Delivery.Status.PENDING).update(
        status=Delivery.Status.PENDING, due_at=timezone.now(), retries_left=retries, finished_at=None
    )


def _restart_backoff(pending: QuerySet[Delivery]) -> None:
    """One that is due within a lease may be on its way right now, so it keeps its time."""
    now = timezone.now()
    pending.update(retries_left=RETRIES)
    pending.filter(due_at__gt=now + LEASE).update(due_at=now)
