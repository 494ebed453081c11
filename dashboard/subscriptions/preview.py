from dataclasses import dataclass
from datetime import datetime

from invoices.services.drafts import Draft
from invoices.totals import add_up
from subscriptions.models import Subscription
from subscriptions.pricing import next_invoice


@dataclass(frozen=True)
class Preview:
    at: datetime
    draft: Draft
    total: int
    credit_left: int


def preview_next_invoice(subscription: Subscription) -> Preview | None:
    """None if no invoice is coming, or a pause leaves its period open."""
    ending = subscription.cancel_at is not None
    if subscription.canceled_at or subscription.paused_at or (ending and subscription.proration <= 0):
        return None
    at = subscription.cancel_at or subscription.next_billing_at
    upcoming = next_invoice(subscription, at, final=ending)
    draft = upcoming.draft
    total = add_up(draft.lines, discount=draft.discount, tax=draft.tax).total
    return Preview(at, draft, total, -upcoming.proration_left)
