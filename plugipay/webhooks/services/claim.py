"""Choosing what to send next."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from plugipay.core import times
from plugipay.webhooks.models import Delivery, Endpoint
from plugipay.webhooks.schedule import RETRIES, RETRIES_WAITED_FOR
from plugipay.webhooks.services.endpoints import stop_sending
from plugipay.workspaces.tenancy import Mode

LEASE = timedelta(seconds=30)


def endpoints_with_work() -> dict[str, bool]:
    """Their ids, and whether each is test mode's."""
    waiting = Endpoint.unscoped.filter(pk__in=_due().values("endpoint"))
    return {pk: mode == Mode.TEST for pk, mode in waiting.values_list("pk", "mode")}


def claim_deliveries(endpoint_id: str, limit: int) -> list[Delivery]:
    """Lease the endpoint's due deliveries whose turn it is."""
    # By event, because a replay can queue a missed event after a later one.
    comes_first = Q(event__sequence__lt=OuterRef("event__sequence")) | Q(
        event=OuterRef("event"), sequence__lt=OuterRef("sequence")
    )
    earlier = Delivery.unscoped.filter(
        comes_first,
        subject=OuterRef("subject"),
        endpoint=endpoint_id,
        # Always true. Without it SQLite skips `delivery_turn`, and reads the whole backlog for each row.
        sequence__gt=0,
        due_at__isnull=False,
        retries_left__gte=RETRIES - RETRIES_WAITED_FOR,
    )
    ready = _due().filter(~Exists(earlier), endpoint=endpoint_id).order_by("due_at")
    # Looking first spares SQLite its write lock when there is nothing to do.
    if not ready.exists():
        return []
    with transaction.atomic():
        endpoint = Endpoint.unscoped.select_for_update(no_key=True).get(pk=endpoint_id)
        if not endpoint.active:
            # Queued by a transaction that began before the pause.
            stop_sending(endpoint)
            return []
        claimed, lease_end = list(ready[:limit]), times.now() + LEASE
        Delivery.unscoped.filter(pk__in=[delivery.pk for delivery in claimed]).update(due_at=lease_end)
    for delivery in claimed:
        delivery.endpoint, delivery.due_at = endpoint, lease_end
    return claimed


def _due() -> QuerySet[Delivery]:
    return Delivery.unscoped.filter(due_at__lte=timezone.now())
