"""Locking and saving a subscription. Its status and its next run are always worked out, never set."""

from datetime import datetime, timedelta

from django.db.models import Min, Q

from invoices.models import OUTSTANDING
from invoices.models import Status as InvoiceStatus
from plugipay.core import times
from plugipay.customers.models import Customer
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import SYSTEM, Actor, Tenant
from subscriptions.models import Status, Subscription
from subscriptions.shapes import subscription_object

REQUEST_HEAD_START = timedelta(minutes=1)


def lock_subscription(tenant: Tenant, subscription_id: str) -> Subscription:
    customer = Customer.find(tenant, Subscription.find(tenant, subscription_id).customer_id, lock=True)
    subscription = Subscription.find(tenant, subscription_id, lock=True)
    subscription.customer = customer
    return subscription


def save_subscription(
    subscription: Subscription, event: EventType | None = None, actor: Actor = SYSTEM
) -> None:
    """A change of status is announced even when no event is given."""
    status = _status(subscription)
    if event is None and status != subscription.status:
        event = EventType.SUBSCRIPTION_UPDATED
    subscription.status = status
    due = min(filter(None, (next_change_at(subscription), _next_attempt_at(subscription))), default=None)
    subscription.next_run_at = _real_time_to_run(subscription, due) if due else None
    if event:
        subscription.updated_at = times.now()
    subscription.save()
    if event:
        emit(subscription.tenant, event, subscription_object(subscription))
        action = event.removeprefix("plugipay.").removesuffix(".v1")
        audit(subscription.tenant, actor, action, subscription.id, status=status)


def next_change_at(subscription: Subscription) -> datetime | None:
    """When it next renews, resumes or ends by itself."""
    if subscription.canceled_at:
        return None
    upcoming = subscription.resume_at if subscription.paused_at else subscription.next_billing_at
    return min(filter(None, (upcoming, subscription.cancel_at)), default=None)


def _real_time_to_run(subscription: Subscription, due: datetime) -> datetime:
    # If a worker joined in, the request could answer before the worker's charge had an outcome.
    if _is_left_to_a_request(subscription, due):
        return times.now() + REQUEST_HEAD_START
    return due - subscription.clock_offset


def _is_left_to_a_request(subscription: Subscription, due: datetime) -> bool:
    """The request that creates a subscription, or moves its test clock, runs what is then due."""
    if subscription.skipped_until and due <= subscription.skipped_until:
        return True
    is_new = times.now() < subscription.created_at + REQUEST_HEAD_START
    return is_new and due <= subscription.clock


def _next_attempt_at(subscription: Subscription) -> datetime | None:
    return subscription.collections.aggregate(first=Min("next_attempt_at"))["first"]


def _status(subscription: Subscription) -> Status:
    if subscription.canceled_at:
        return Status.CANCELED
    if subscription.paused_at:
        return Status.PAUSED
    if not subscription.has_billed:
        return Status.TRIALING if subscription.trial_end else Status.INCOMPLETE
    if not subscription.has_begun:
        return Status.INCOMPLETE
    behind = Q(first_failed_at__isnull=False, invoice__status__in=OUTSTANDING) | Q(
        invoice__status=InvoiceStatus.PAST_DUE
    )
    return Status.PAST_DUE if subscription.collections.filter(behind).exists() else Status.ACTIVE
