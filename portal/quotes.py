"""The amounts and dates that a customer is told, worked out by the code that will bill them."""

from copy import copy
from datetime import datetime

from subscriptions.models import Price, Subscription
from subscriptions.periods import days_between, days_later
from subscriptions.pricing import next_invoice


def next_amount(subscription: Subscription, *, final: bool = False) -> int:
    draft = next_invoice(subscription, subscription.clock, final=final).draft
    return sum(line.amount for line in draft.lines) - draft.discount + draft.tax


def period_amount(subscription: Subscription, price: Price) -> int:
    """An ordinary period at this price, with any tax that is added."""
    plain = copy(subscription)
    plain.price, plain.proration, plain.initial_discount = price, 0, 0
    plain.collection_method = Subscription.CollectionMethod.CHARGE
    return next_amount(plain)


def last_amount(subscription: Subscription) -> int:
    """What an upgrade leaves to be billed when it ends."""
    return next_amount(subscription, final=True) if subscription.proration > 0 else 0


def credit_carried_over(subscription: Subscription) -> int:
    return -next_invoice(subscription, subscription.clock).proration_left


def end_if_canceled(subscription: Subscription) -> datetime:
    return max(subscription.next_billing_at, subscription.clock)


def renewal_if_resumed(subscription: Subscription) -> datetime:
    now, zone = subscription.clock, subscription.zone
    paused_from = max(subscription.paused_at or now, subscription.current_period_start)
    return days_later(subscription.next_billing_at, max(0, days_between(paused_from, now, zone)), zone)
