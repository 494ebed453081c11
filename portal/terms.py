"""A subscription, and each change to it, in the customer's words."""

import hashlib
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from plugipay.core.display import long_date, money
from plugipay.documents.rendering.sheet import Fact
from portal import quotes
from portal.rights import Action
from subscriptions.models import Price, Subscription
from subscriptions.pricing import switched


@dataclass(frozen=True)
class Terms:
    """What a customer is asked to agree to."""

    question: str
    paragraphs: list[str]
    button: str
    facts: list[Fact] = field(default_factory=list)

    @property
    def seal(self) -> str:
        """Posted with the answer, so that nobody is held to an amount or date that they did not see."""
        return hashlib.sha256(repr(self).encode()).hexdigest()[:32]


def rate(subscription: Subscription, price: Price) -> str:
    count = price.plan.interval_count
    one, several = {
        "day": (_("%(amount)s per day"), _("%(amount)s every %(count)s days")),
        "week": (_("%(amount)s per week"), _("%(amount)s every %(count)s weeks")),
        "month": (_("%(amount)s per month"), _("%(amount)s every %(count)s months")),
        "year": (_("%(amount)s per year"), _("%(amount)s every %(count)s years")),
    }[price.plan.interval]
    amount = money(quotes.period_amount(subscription, price), price.currency)
    return (one if count == 1 else several) % {"amount": amount, "count": count}


def outlook(subscription: Subscription) -> str:
    if subscription.cancel_at:
        ends = _("It ends on %(date)s, and will not renew.") % {"date": long_date(subscription.cancel_at)}
        return " ".join([ends, *_last_invoice(subscription)])
    if subscription.paused_at and subscription.resume_at:
        return _("It is paused until %(date)s.") % {"date": long_date(subscription.resume_at)}
    if subscription.paused_at:
        return _("It has been paused since %(date)s.") % {"date": long_date(subscription.paused_at)}
    return _next_invoice(subscription)


def terms_of(subscription: Subscription, action: Action, price: Price | None = None) -> Terms:
    if price:
        return _switching(subscription, price)
    build = {
        Action.CANCEL: _canceling,
        Action.KEEP: _keeping,
        Action.PAUSE: _pausing,
        Action.RESUME: _resuming,
    }
    return build[action](subscription)


def _canceling(subscription: Subscription) -> Terms:
    end = long_date(quotes.end_if_canceled(subscription))
    paragraphs = [_("It ends on %(date)s, and will not renew.") % {"date": end}, *_last_invoice(subscription)]
    if subscription.proration < 0:
        credit = money(-subscription.proration, subscription.price.currency)
        paragraphs.append(_("Your unused credit of %(amount)s ends with it.") % {"amount": credit})
    paragraphs.append(_("Invoices that you already have still need to be paid."))
    return Terms(_("Cancel %(plan)s?") % _plan(subscription), paragraphs, _("Cancel subscription"))


def _keeping(subscription: Subscription) -> Terms:
    then = _("It stays paused.") if subscription.paused_at else _next_invoice(subscription)
    renews = _("It goes on at %(rate)s.") % {"rate": rate(subscription, subscription.price)}
    return Terms(_("Keep %(plan)s?") % _plan(subscription), [renews, then], _("Keep subscription"))


def _pausing(subscription: Subscription) -> Terms:
    paragraphs = [
        _("Your next invoice, planned for %(date)s, moves back a day for each day that you pause.")
        % {"date": long_date(subscription.next_billing_at)},
        _("Invoices that you already have still need to be paid."),
    ]
    return Terms(_("Pause %(plan)s?") % _plan(subscription), paragraphs, _("Pause subscription"))


def _resuming(subscription: Subscription) -> Terms:
    then = (
        _("It ends on %(date)s, and will not renew.")
        % {"date": long_date(quotes.renewal_if_resumed(subscription))}
        if subscription.cancel_at
        else _next_invoice(subscription)
    )
    return Terms(_("Resume %(plan)s?") % _plan(subscription), [then], _("Resume subscription"))


def _switching(subscription: Subscription, price: Price) -> Terms:
    after, currency = switched(subscription, price), price.currency
    difference = quotes.next_amount(after) - quotes.period_amount(after, price)
    facts = [
        Fact(_("Now: %(plan)s") % _plan(subscription), rate(subscription, subscription.price)),
        Fact(_("New: %(plan)s") % _plan(after), rate(subscription, price)),
    ]
    if difference:
        label = _("Added once, for this period") if difference > 0 else _("Taken off your next invoice")
        facts.append(Fact(label, money(abs(difference), currency)))
    if credit := quotes.credit_carried_over(after):
        facts.append(Fact(_("Credit left for later invoices"), money(credit, currency)))
    then = (
        _("After you resume, your next invoice is %(amount)s.")
        % {"amount": money(quotes.next_amount(after), currency)}
        if after.paused_at
        else _next_invoice(after)
    )
    paragraphs = [_("The change starts now, and nothing is charged for it today."), then]
    return Terms(_("Change to %(plan)s?") % _plan(after), paragraphs, _("Change plan"), facts)


def _next_invoice(subscription: Subscription) -> str:
    """While it is paused, as if it were resumed now."""
    return _("Your next invoice is %(amount)s, on %(date)s.") % {
        "amount": money(quotes.next_amount(subscription), subscription.price.currency),
        "date": long_date(quotes.renewal_if_resumed(subscription)),
    }


def _last_invoice(subscription: Subscription) -> list[str]:
    amount = quotes.last_amount(subscription)
    message = _("You then get a last invoice of %(amount)s, for your change of plan.")
    return [message % {"amount": money(amount, subscription.price.currency)}] if amount else []


def _plan(subscription: Subscription) -> dict[str, str]:
    return {"plan": subscription.price.plan.name}
