"""Plans and subscriptions, in a merchant's words."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from plugipay.core.display import long_date, money
from subscriptions.models import Plan, Price, Status, Subscription
from subscriptions.pricing import added_rate

TONES: dict[str, str] = {
    Status.TRIALING: "info",
    Status.ACTIVE: "success",
    Status.PAST_DUE: "danger",
    Status.PAUSED: "warning",
}


def how_often(plan: Plan) -> str:
    count = plan.interval_count
    if count == 1:
        return {"day": _("per day"), "week": _("per week"), "month": _("per month"), "year": _("per year")}[
            plan.interval
        ]
    return {
        "day": _("every %(count)s days"),
        "week": _("every %(count)s weeks"),
        "month": _("every %(count)s months"),
        "year": _("every %(count)s years"),
    }[plan.interval] % {"count": count}


def price_in_words(price: Price) -> str:
    return f"{money(price.unit_amount, price.currency)} {how_often(price.plan)}"


def price_choice(price: Price) -> str:
    parts = [price.plan.name, price_in_words(price)]
    if added_rate(price):
        parts.append(_("plus tax"))
    return " · ".join(parts)


def trial_in_words(days: int) -> str:
    return ngettext("%(count)s day", "%(count)s days", days) % {"count": days} if days else _("No trial")


def outlook(subscription: Subscription) -> str:
    """What happens next, in a few words."""
    if subscription.canceled_at:
        return _("Ended on %(date)s") % {"date": long_date(subscription.canceled_at)}
    if subscription.cancel_at:
        return _("Ends on %(date)s") % {"date": long_date(subscription.cancel_at)}
    if subscription.resume_at:
        return _("Resumes on %(date)s") % {"date": long_date(subscription.resume_at)}
    if subscription.paused_at:
        return _("Paused until you resume it")
    wording = _("Renews on %(date)s") if subscription.has_billed else _("First invoice on %(date)s")
    return wording % {"date": long_date(subscription.next_billing_at)}


def state_in_words(subscription: Subscription) -> str:
    if subscription.canceled_at and subscription.canceled_reason == "failed_payment":
        state = _("Every attempt to charge the card failed, so it was canceled.")
    elif subscription.status == Status.INCOMPLETE and subscription.has_billed:
        state = _("It starts once its first invoice is paid.")
    else:
        states: dict[str, str] = {
            Status.INCOMPLETE: _("Its start is still ahead."),
            Status.TRIALING: _("The customer is on a free trial."),
            Status.ACTIVE: _("Nothing is overdue."),
            Status.PAST_DUE: _("An invoice is overdue, or its charge failed."),
            Status.PAUSED: _("No new invoices are issued."),
            Status.CANCELED: _("It was canceled, and issues no more invoices."),
        }
        state = states[subscription.status]
    return f"{state} {outlook(subscription)}."
