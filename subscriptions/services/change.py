"""What a merchant, or a customer on their own page, does to a running subscription."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core import times
from plugipay.core.errors import Conflict, InvalidInput
from plugipay.webhooks.event_types import EventType
from plugipay.workspaces.tenancy import Actor, Tenant
from subscriptions.models import Price, Subscription
from subscriptions.pricing import proration_after_change
from subscriptions.services.renew import catch_up, end, lift_pause
from subscriptions.services.state import lock_subscription, save_subscription
from subscriptions.services.subscribe import hold_price, price_on_sale, require_token


@transaction.atomic
def update_subscription(
    tenant: Tenant, subscription_id: str, changes: Mapping[str, Any], *, actor: Actor
) -> Subscription:
    """Change `price_id`, `default_payment_token_id`, `collection_method` or `metadata`."""
    subscription = _lock_running(tenant, subscription_id)
    if changes.get("price_id") not in (None, subscription.price_id):
        _change_price(subscription, price_on_sale(tenant, None, changes["price_id"]))
    if "default_payment_token_id" in changes:
        require_token(
            subscription.customer, changes["default_payment_token_id"], field="defaultPaymentTokenId"
        )
        subscription.default_payment_token_id = changes["default_payment_token_id"]
    if "metadata" in changes:
        subscription.metadata = changes["metadata"] or {}
    subscription.collection_method = changes.get("collection_method") or subscription.collection_method
    if changes.get("collection_method") == Subscription.CollectionMethod.SEND:
        # The customer already has these invoices' links, from the email about the failure.
        subscription.collections.exclude(first_failed_at=None).update(next_attempt_at=None)
    save_subscription(subscription, EventType.SUBSCRIPTION_UPDATED, actor)
    return subscription


@transaction.atomic
def pause_subscription(
    tenant: Tenant, subscription_id: str, *, resume_at: date | datetime | None = None, actor: Actor
) -> Subscription:
    """An invoice that is already issued is still collected."""
    subscription = _lock_running(tenant, subscription_id)
    if subscription.paused_at:
        raise Conflict(_("This subscription is already paused."), details={"status": subscription.status})
    resumes = times.beginning(resume_at, subscription.zone) if resume_at else None
    if resumes and resumes <= subscription.clock:
        raise InvalidInput(_("Choose a time in the future."), field="resumeAt")
    subscription.paused_at, subscription.resume_at = subscription.clock, resumes
    save_subscription(subscription, EventType.SUBSCRIPTION_PAUSED, actor)
    return subscription


@transaction.atomic
def resume_subscription(tenant: Tenant, subscription_id: str, *, actor: Actor) -> Subscription:
    """End a pause or, without one, take back a cancellation that has not happened yet."""
    subscription = _lock_running(tenant, subscription_id)
    if subscription.paused_at:
        lift_pause(subscription, subscription.clock, actor=actor)
    elif subscription.cancel_at:
        subscription.cancel_at = subscription.canceled_reason = None
        save_subscription(subscription, EventType.SUBSCRIPTION_UPDATED, actor)
    else:
        raise Conflict(_("This subscription is not paused."), details={"status": subscription.status})
    return subscription


@transaction.atomic
def cancel_subscription(
    tenant: Tenant, subscription_id: str, *, now: bool = False, reason: str = "merchant", actor: Actor
) -> Subscription:
    """Canceling now refunds nothing and stops further charges. Its unpaid invoices stay open."""
    subscription = _lock_running(tenant, subscription_id)
    subscription.canceled_reason = reason
    if now:
        subscription.collections.update(next_attempt_at=None)
        subscription.cancel_at = None
        end(subscription, subscription.clock, actor=actor)
    else:
        subscription.cancel_at = max(subscription.next_billing_at, subscription.clock)
        save_subscription(subscription, EventType.SUBSCRIPTION_UPDATED, actor)
        catch_up(subscription)
    return subscription


def _lock_running(tenant: Tenant, subscription_id: str) -> Subscription:
    subscription = lock_subscription(tenant, subscription_id)
    catch_up(subscription)
    if subscription.canceled_at:
        raise Conflict(_("This subscription is canceled."), details={"status": subscription.status})
    return subscription


def is_switchable(old: Price, new: Price) -> bool:
    same_period = (old.plan.interval, old.plan.interval_count) == (new.plan.interval, new.plan.interval_count)
    return same_period and old.currency == new.currency


def _change_price(subscription: Subscription, new: Price) -> None:
    if not is_switchable(subscription.price, new):
        raise InvalidInput(
            _("The new price must have the same currency and billing period."), field="priceId"
        )
    hold_price(new)
    subscription.proration = proration_after_change(subscription, new, subscription.clock)
    subscription.price = new
