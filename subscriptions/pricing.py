"""What a subscription's next invoice holds. Nothing here writes, so it also serves previews."""

from copy import copy
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from django.utils import translation
from django.utils.translation import gettext as _

from invoices.services.drafts import Draft
from invoices.totals import NewLine
from plugipay.core.money import round_half_up, tax_on
from subscriptions.models import Price, Subscription
from subscriptions.periods import Period, days_between, period_in_words
from subscriptions.selectors import billing_rules


@dataclass(frozen=True)
class NextInvoice:
    draft: Draft
    # Credit that this invoice is too small to use up; zero or below.
    proration_left: int


def next_invoice(subscription: Subscription, issued_at: datetime, *, final: bool = False) -> NextInvoice:
    """A final invoice has no period: it is only what price changes left owing."""
    period = None if final else subscription.schedule.period(subscription.next_period)
    with translation.override(subscription.customer.locale or subscription.workspace.locale):
        lines = _lines(subscription, period)
    subtotal = sum(line.amount for line in lines)
    initial_discount = 0 if subscription.has_billed else min(subscription.initial_discount, subtotal)
    credit = min(max(0, -subscription.proration), subtotal - initial_discount)
    due_on = None
    if subscription.collection_method == Subscription.CollectionMethod.SEND:
        days = billing_rules(subscription.tenant).days_until_due
        due_on = issued_at.astimezone(subscription.workspace.zone).date() + timedelta(days=days)
    draft = Draft(
        customer_id=subscription.customer_id,
        subscription_id=subscription.id,
        currency=subscription.price.currency,
        lines=lines,
        discount=initial_discount + credit,
        tax=tax_on(subtotal - initial_discount - credit, added_rate(subscription.price)),
        due_at=due_on,
        period_start=period.start if period else None,
        period_end=period.end if period else None,
    )
    return NextInvoice(draft, min(0, subscription.proration) + credit)


def proration_after_change(subscription: Subscription, new: Price, now: datetime) -> int:
    """All that is then owed for price changes. The billed period is shared out in whole days."""
    old, zone, end = subscription.price, subscription.zone, subscription.current_period_end
    days_left = days_between(subscription.paused_at or now, end, zone) if subscription.has_billed else 0
    days = max(1, days_between(subscription.current_period_start, end, zone) - subscription.paused_days)
    unused = Fraction(min(max(0, days_left), days), days)
    # The two prices can differ in whether they include tax.
    in_new_terms = (1 + Fraction(added_rate(old))) / (1 + Fraction(added_rate(new)))
    return round_half_up(
        (subscription.proration - old.unit_amount * unused) * in_new_terms + new.unit_amount * unused
    )


def _lines(subscription: Subscription, period: Period | None) -> list[NewLine]:
    price, lines = subscription.price, []
    if period:
        description = f"{price.plan.name} ({period_in_words(period, subscription.zone)})"
        lines.append(NewLine(description, 1, price.unit_amount, price.id))
    if subscription.proration > 0:
        description = _("Price change to %(plan)s, for the rest of the last period") % {
            "plan": price.plan.name
        }
        lines.append(NewLine(description, 1, subscription.proration, price.id))
    return lines


def added_rate(price: Price) -> Decimal:
    workspace = price.workspace
    adds_tax = price.tax_mode == Price.TaxMode.EXCLUSIVE and price.currency == "IDR" and workspace.tax_enabled
    return workspace.tax_rate if adds_tax else Decimal(0)


def switched(subscription: Subscription, price: Price) -> Subscription:
    """An unsaved copy, as it would be after moving to this price now."""
    after = copy(subscription)
    after.proration = proration_after_change(subscription, price, subscription.clock)
    after.price = price
    return after
