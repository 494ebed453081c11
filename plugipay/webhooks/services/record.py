"""Writing down how an attempt went, and what follows from it."""

from dataclasses import asdict

from django.db import transaction

from plugipay.core import times
from plugipay.webhooks.hooks import endpoint_switched_off
from plugipay.webhooks.models import Delivery, DeliveryAttempt, Endpoint
from plugipay.webhooks.schedule import RETRY_PAUSES, SWITCH_OFF_AFTER, SWITCH_OFF_FAILURES
from plugipay.webhooks.sending.exchange import Outcome
from plugipay.webhooks.services.endpoints import stop_sending
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import SYSTEM


@transaction.atomic
def record_attempt(claimed: Delivery, outcome: Outcome) -> None:
    endpoint = Endpoint.unscoped.select_for_update(no_key=True).get(pk=claimed.endpoint_id)
    delivery = Delivery.unscoped.defer("body").get(pk=claimed.pk)
    DeliveryAttempt.unscoped.create(
        workspace_id=delivery.workspace_id, mode=delivery.mode, delivery=delivery, **asdict(outcome)
    )
    delivery.attempts += 1
    delivery.last_attempt_at = outcome.attempted_at
    # A success always counts. A failure does not once the lease has passed on, or the endpoint was paused.
    if not outcome.error or delivery.due_at == claimed.due_at:
        _advance(delivery, outcome)
    delivery.save()
    if endpoint.active and endpoint.url == outcome.url:
        _track_streak(endpoint, failed=bool(outcome.error))


def _advance(delivery: Delivery, outcome: Outcome) -> None:
    now = times.now()
    delivery.response_code, delivery.last_error = outcome.response_code, outcome.error
    if outcome.error and delivery.retries_left:
        delivery.due_at = now + RETRY_PAUSES[-delivery.retries_left]
        delivery.retries_left -= 1
        return
    delivery.due_at, delivery.finished_at = None, now
    if outcome.error:
        delivery.status = Delivery.Status.FAILED
    else:
        delivery.status, delivery.delivered_at = Delivery.Status.SUCCEEDED, now


def _track_streak(endpoint: Endpoint, *, failed: bool) -> None:
    if not failed:
        if endpoint.consecutive_failures:
            endpoint.consecutive_failures, endpoint.failing_since = 0, None
            endpoint.save()
        return
    now = times.now()
    endpoint.consecutive_failures += 1
    endpoint.failing_since = endpoint.failing_since or now
    if (
        endpoint.consecutive_failures >= SWITCH_OFF_FAILURES
        and now - endpoint.failing_since >= SWITCH_OFF_AFTER
    ):
        stop_sending(endpoint)
        endpoint.disabled_at = endpoint.updated_at = now
        audit(endpoint.tenant, SYSTEM, "webhook.switched_off", endpoint.id)
        endpoint_switched_off(endpoint)
    endpoint.save()
