"""Doing whatever has fallen due, in order. Each step is its own transaction, and rechecks under its locks."""

from datetime import timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from payments.services.provider_calls import submit_attempt
from plugipay.core import times
from plugipay.core.errors import Forbidden, InvalidInput
from plugipay.core.outbox.jobs import Queue, job
from plugipay.core.outbox.sweeps import each_separately
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant
from subscriptions.models import Collection, Subscription
from subscriptions.periods import PER_MONTH
from subscriptions.services.collect import begin_collection
from subscriptions.services.renew import make_due_change
from subscriptions.services.state import lock_subscription, next_change_at, save_subscription

# While its job waits in the outbox, later sweeps leave a subscription alone.
QUEUED_FOR = timedelta(hours=1)
MAX_DAYS_ADVANCED = 3660
MAX_PERIODS_ADVANCED = 400
MAX_CLOCK_OFFSET = timedelta(days=100 * 365)


def run_subscription(tenant: Tenant, subscription_id: str) -> Subscription:
    """Calls the provider, so never in a transaction."""
    while step := _next_step(tenant, subscription_id):
        if isinstance(step, Collection) and (attempt := begin_collection(tenant, step.invoice_id)):
            submit_attempt(tenant, attempt.id)
    return Subscription.find(tenant, subscription_id)


@transaction.atomic
def _next_step(tenant: Tenant, subscription_id: str) -> Collection | bool:
    """A charge that comes next, for the caller to make; else whether a change was due, and was made."""
    subscription = lock_subscription(tenant, subscription_id)
    horizon = min(subscription.clock, next_change_at(subscription) or subscription.clock)
    if (
        due := subscription.collections.filter(next_attempt_at__lte=horizon)
        .order_by("next_attempt_at")
        .first()
    ):
        return due
    if make_due_change(subscription):
        return True
    save_subscription(subscription)
    return False


def queue_due_subscriptions() -> None:
    each_separately(Subscription.unscoped.filter(next_run_at__lte=times.now()), _queue_run)


@transaction.atomic
def _queue_run(subscription_id: str) -> None:
    due = Subscription.unscoped.filter(pk=subscription_id, next_run_at__lte=times.now())
    if due.update(next_run_at=times.now() + QUEUED_FOR):
        run_in_worker.enqueue(subscription_id, is_test=Subscription.unscoped.get(pk=subscription_id).is_test)


@job("subscriptions.run", Queue.PAYMENTS)
def run_in_worker(subscription_id: str) -> None:
    run_subscription(Subscription.unscoped.get(pk=subscription_id).tenant, subscription_id)


@transaction.atomic
def advance_clock(tenant: Tenant, subscription_id: str, days: int, *, actor: Actor) -> Subscription:
    """Move a test subscription's clock. Pass it to `run_subscription` after the commit."""
    subscription = lock_subscription(tenant, subscription_id)
    if not tenant.is_test:
        raise Forbidden(_("Clocks can be moved in test mode only."))
    subscription.clock_offset += timedelta(days=days)
    plan = subscription.price.plan
    periods = days * PER_MONTH[plan.interval] / plan.interval_count * 12 / 365
    if periods > MAX_PERIODS_ADVANCED or subscription.clock_offset > MAX_CLOCK_OFFSET:
        raise InvalidInput(
            _("A clock moves at most 400 periods at a time, and 100 years in all."), field="days"
        )
    subscription.skipped_until = subscription.clock
    save_subscription(subscription)
    audit(tenant, actor, "subscription.clock_advanced", subscription.id, days=days)
    return subscription
