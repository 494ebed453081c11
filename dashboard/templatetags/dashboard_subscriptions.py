"""`{% load dashboard_subscriptions %}`: how subscriptions read, wherever they are shown."""

from typing import Any

from django import template

from dashboard.subscriptions import wording
from subscriptions import selectors
from subscriptions.models import Subscription

register = template.Library()
register.filter("how_often", wording.how_often)
register.filter("price_in_words", wording.price_in_words)
register.filter("price_choice", wording.price_choice)
register.filter("trial_in_words", wording.trial_in_words)
register.filter("outlook", wording.outlook)
register.filter("state_in_words", wording.state_in_words)
register.filter("recurring_revenue", selectors.monthly_recurring_revenue)
register.filter("subscriptions_of", selectors.subscriptions_of)


@register.inclusion_tag("components/badge.html")
def subscription_badge(subscription: Subscription) -> dict[str, Any]:
    return {"label": subscription.get_status_display(), "tone": wording.TONES.get(subscription.status)}
