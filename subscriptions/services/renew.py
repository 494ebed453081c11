"""What happens to a locked subscription as time passes: it renews, resumes or ends."""

from datetime import datetime

from invoices.services.create import create_invoice
from invoices.services.receive import settle
from invoices.services.send import send_invoice
from plugipay.core import times
from plugipay.webhooks.event_types import EventType
from plugipay.workspaces.tenancy import SYSTEM, Actor
from subscriptions.models import Collection, Subscription
from subscriptions.periods import days_between, days_later
from subscriptions.pricing import next_invoice
from subscriptions.services.state import next_change_at, save_subscription


def moment_of_running(subscription: Subscription, due: datetime) -> datetime:
    """Work that is late runs now, unless it is only late because the test clock jumped."""
    skipped = subscription.skipped_until is not None and due <= subscription.skipped_until
    return due if skipped else subscription.clock


def make_due_change(subscription: Subscription) -> bool:
    """Make the next change if its time has come, and say whether it had."""
    due = next_change_at(subscription)
    if due is None or due > subscription.clock:
        return False
    now = moment_of_running(subscription, due)
    if due == subscription.cancel_at:
        if subscription.proration > 0:
            _issue(subscription, now, final=True)
        end(subscription, due, actor=SYSTEM)
    elif subscription.paused_at:
        lift_pause(subscription, due, actor=SYSTEM)
    else:
        _renew(subscription, now)
    return True


def catch_up(subscription: Subscription) -> None:
    """Bill what was owed before a change is made, however far behind the workers are."""
    while make_due_change(subscription):
        pass


def end(subscription: Subscription, at: datetime, *, actor: Actor) -> None:
    subscription.canceled_at = at
    subscription.paused_at = subscription.resume_at = None
    subscription.proration = 0
    save_subscription(subscription, EventType.SUBSCRIPTION_CANCELED, actor)


def lift_pause(subscription: Subscription, at: datetime, *, actor: Actor) -> None:
    """The next renewal moves back by the days spent paused, so that none of them is paid for."""
    zone = subscription.zone
    paused_from = max(subscription.paused_at or at, subscription.current_period_start)
    if (days := days_between(paused_from, at, zone)) > 0:
        subscription.anchor, subscription.next_period = (
            days_later(subscription.next_billing_at, days, zone),
            0,
        )
        subscription.paused_days += days
        subscription.cancel_at = subscription.cancel_at and subscription.anchor
        subscription.current_period_end = subscription.anchor
        if not subscription.has_billed:
            subscription.trial_end = subscription.trial_end and subscription.anchor
    subscription.paused_at = subscription.resume_at = None
    save_subscription(subscription, EventType.SUBSCRIPTION_RESUMED, actor)


def _renew(subscription: Subscription, now: datetime) -> None:
    period = subscription.schedule.period(subscription.next_period)
    _issue(subscription, now)
    subscription.current_period_start, subscription.current_period_end = period.start, period.end
    subscription.next_period += 1
    subscription.paused_days = 0
    subscription.has_billed = True
    save_subscription(subscription, EventType.SUBSCRIPTION_UPDATED)


def _issue(subscription: Subscription, now: datetime, *, final: bool = False) -> None:
    tenant, upcoming = subscription.tenant, next_invoice(subscription, now, final=final)
    invoice = create_invoice(tenant, upcoming.draft, issue=True, actor=SYSTEM)
    subscription.proration = upcoming.proration_left
    to_charge = (
        invoice.amount_due > 0 and subscription.collection_method == Subscription.CollectionMethod.CHARGE
    )
    if not invoice.amount_due:
        settle(invoice, times.now(), email_receipt=False, actor=SYSTEM)
    elif not to_charge and subscription.customer.email:
        send_invoice(tenant, invoice.id, actor=SYSTEM)
    # Made last, so that the invoice's hooks do not save this subscription from under us.
    Collection.create(
        tenant, invoice=invoice, subscription=subscription, next_attempt_at=now if to_charge else None
    )
    subscription.has_begun = subscription.has_begun or not to_charge or subscription.trial_end is not None
