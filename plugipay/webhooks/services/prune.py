from datetime import timedelta

from django.db.models import QuerySet

from plugipay.core import times
from plugipay.webhooks.models import Delivery, Endpoint

KEEP_FINISHED = timedelta(days=30)
KEEP_DELETED = timedelta(days=1)
BATCH = 500


def prune_webhooks() -> None:
    """Events stay, so a pruned delivery can still be replayed."""
    now = times.now()
    _delete_in_batches(Delivery.unscoped.filter(finished_at__lt=now - KEEP_FINISHED))
    deleted = Endpoint.unscoped.filter(deleted_at__lt=now - KEEP_DELETED)
    _delete_in_batches(Delivery.unscoped.filter(endpoint__in=deleted))
    deleted.delete()
    Endpoint.unscoped.filter(previous_secret_expires_at__lt=now).update(
        encrypted_previous_secret="", previous_secret_expires_at=None
    )


def _delete_in_batches(deliveries: QuerySet[Delivery]) -> None:
    while batch := list(deliveries.values_list("pk", flat=True)[:BATCH]):
        deliveries.filter(pk__in=batch).only("pk").delete()
