"""What a plan's `portalFeatures` let a customer do to a subscription, as it now stands."""

from enum import StrEnum

from payments.selectors import saved_methods
from plugipay.customers.models import Customer
from portal.quotes import period_amount
from portal.selectors import charged_token_id, running_subscriptions
from subscriptions.models import Plan, Price, Subscription
from subscriptions.services.change import is_switchable

CANCELED_HERE = "customer_portal"
# A cancellation that the merchant decided on is not the customer's to take back.
CUSTOMERS_OWN_REASONS = (CANCELED_HERE, "user_request")


class Action(StrEnum):
    CANCEL = "cancel"
    KEEP = "keep"
    PAUSE = "pause"
    RESUME = "resume"
    SWITCH = "switch"
    CARD = "card"


def allowed_actions(subscription: Subscription) -> set[Action]:
    plan, ending, paused = subscription.price.plan, subscription.cancel_at, subscription.paused_at
    cancels, pauses = _allows(plan, "selfServeCancel"), _allows(plan, "selfServePause")
    allowed = {
        Action.CANCEL: cancels and not ending,
        Action.KEEP: cancels and ending and subscription.canceled_reason in CUSTOMERS_OWN_REASONS,
        Action.PAUSE: pauses and not paused and not ending,
        Action.RESUME: pauses and paused,
        Action.SWITCH: not ending and offered_prices(subscription),
        Action.CARD: may_change_card(subscription),
    }
    return set() if subscription.canceled_at else {action for action, yes in allowed.items() if yes}


def offered_prices(subscription: Subscription) -> list[Price]:
    """Cheapest first. A plan is on offer only if it allows switching itself, so a private one stays so.

    Only its first price in the currency is offered, since any other is a special one, and never a free one.
    """
    current = subscription.price
    if not _allows_switching(current.plan):
        return []
    on_sale = Price.within(subscription.tenant).filter(
        active=True, plan__archived_at=None, currency=current.currency
    )
    listed: dict[str, Price] = {}
    for price in on_sale.exclude(plan=current.plan).select_related("plan", "workspace"):
        listed.setdefault(price.plan_id, price)
    amounts = {
        price: period_amount(subscription, price)
        for price in listed.values()
        if price.unit_amount and _allows_switching(price.plan) and is_switchable(current, price)
    }
    paid_now = period_amount(subscription, current)
    return [
        price
        for price, amount in sorted(amounts.items(), key=lambda offer: offer[1])
        if _allows(current.plan, "selfServeDowngrade" if amount < paid_now else "selfServeUpgrade")
    ]


def may_change_card(subscription: Subscription) -> bool:
    is_charged = subscription.collection_method == Subscription.CollectionMethod.CHARGE
    return is_charged and _allows(subscription.price.plan, "updatePaymentMethod")


def removable_card_ids(customer: Customer) -> set[str]:
    """Removing a subscription's card changes how it is paid, which its plan may not allow."""
    held = {charged_token_id(each) for each in running_subscriptions(customer) if not may_change_card(each)}
    return {card.id for card in saved_methods(customer) if card.id not in held}


def _allows(plan: Plan, feature: str) -> bool:
    return plan.portal_features.get(feature) is True


def _allows_switching(plan: Plan) -> bool:
    return _allows(plan, "selfServeUpgrade") or _allows(plan, "selfServeDowngrade")
