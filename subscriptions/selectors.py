from collections import defaultdict
from fractions import Fraction

from django.db.models import Sum

from plugipay.core.money import round_half_up
from plugipay.workspaces.tenancy import Tenant
from subscriptions.models import BillingRules, Status, Subscription
from subscriptions.periods import PER_MONTH


def billing_rules(tenant: Tenant) -> BillingRules:
    return BillingRules.within(tenant).first() or BillingRules.new(tenant)


def monthly_recurring_revenue(tenant: Tenant) -> dict[str, int]:
    """By currency: the prices of active and past-due subscriptions, as listed, scaled to a month."""
    paying = Subscription.within(tenant).filter(status__in=[Status.ACTIVE, Status.PAST_DUE])
    groups = paying.values_list("price__currency", "price__plan__interval", "price__plan__interval_count")
    monthly: dict[str, Fraction] = defaultdict(Fraction)
    for currency, interval, count, total in groups.annotate(Sum("price__unit_amount")):
        monthly[currency] += total * PER_MONTH[interval] / count
    return {currency: round_half_up(amount) for currency, amount in monthly.items()}
