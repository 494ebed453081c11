"""A customer's own changes to a subscription. What their plan allows is checked under the lock."""

from django.db import transaction
from django.utils.translation import gettext as _

from payments.selectors import saved_methods
from plugipay.core.errors import Conflict, Forbidden, NotFound
from plugipay.customers.models import Customer
from plugipay.webhooks.event_types import EventType
from plugipay.workspaces.tenancy import Actor
from portal.rights import CANCELED_HERE, Action, allowed_actions, offered_prices
from portal.terms import terms_of
from subscriptions.models import Price, Subscription
from subscriptions.services import change
from subscriptions.services.renew import catch_up
from subscriptions.services.state import lock_subscription, save_subscription

CUSTOMER = Actor("customer")


def own_subscription(customer: Customer, subscription_id: str) -> Subscription:
    subscription = Subscription.find(customer.tenant, subscription_id)
    if subscription.customer_id != customer.id:
        raise NotFound("The customer has no such subscription.")
    return subscription


def require(subscription: Subscription, action: Action) -> None:
    if action not in allowed_actions(subscription):
        raise Forbidden(_("That is already done, or cannot be done from this page."))


def offered_price(subscription: Subscription, price_id: str) -> Price:
    price = next((price for price in offered_prices(subscription) if price.id == price_id), None)
    if price is None:
        raise Forbidden(_("That is already done, or cannot be done from this page."))
    return price


def agree(
    customer: Customer, subscription_id: str, action: Action, *, price_id: str | None = None, seal: str
) -> None:
    """Make the change, if its terms are still those that `seal` stands for."""
    own_subscription(customer, subscription_id)
    # Apart, so that a refusal does not undo a late renewal and show the same stale terms again.
    with transaction.atomic():
        catch_up(lock_subscription(customer.tenant, subscription_id))
    with transaction.atomic():
        subscription = _lock(customer, subscription_id, action)
        price = offered_price(subscription, price_id or "") if action == Action.SWITCH else None
        if terms_of(subscription, action, price).seal != seal:
            raise Conflict(_("The amount or date has changed since you opened this page. Please check it."))
        _apply(subscription, action, price)


@transaction.atomic
def charge_card(customer: Customer, subscription_id: str, card_id: str) -> None:
    own_subscription(customer, subscription_id)
    _lock(customer, subscription_id, Action.CARD)
    if card_id not in {card.id for card in saved_methods(customer)}:
        raise Conflict(_("Choose one of your saved cards."))
    changes = {"default_payment_token_id": card_id}
    change.update_subscription(customer.tenant, subscription_id, changes, actor=CUSTOMER)


def _lock(customer: Customer, subscription_id: str, action: Action) -> Subscription:
    subscription = lock_subscription(customer.tenant, subscription_id)
    catch_up(subscription)
    require(subscription, action)
    return subscription


def _apply(subscription: Subscription, action: Action, price: Price | None) -> None:
    tenant = subscription.tenant
    if price:
        change.update_subscription(tenant, subscription.id, {"price_id": price.id}, actor=CUSTOMER)
    elif action == Action.CANCEL:
        change.cancel_subscription(tenant, subscription.id, reason=CANCELED_HERE, actor=CUSTOMER)
    elif action == Action.PAUSE:
        change.pause_subscription(tenant, subscription.id, actor=CUSTOMER)
    elif action == Action.RESUME:
        change.resume_subscription(tenant, subscription.id, actor=CUSTOMER)
    elif action == Action.KEEP:
        # Not `resume_subscription`, which would end a pause instead.
        subscription.cancel_at = subscription.canceled_reason = None
        save_subscription(subscription, EventType.SUBSCRIPTION_UPDATED, CUSTOMER)
