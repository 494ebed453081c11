from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from invoices.outstanding import outstanding_on
from payments.models import SavedMethod
from payments.selectors import saved_methods
from portal import selectors
from portal.rights import Action, allowed_actions, removable_card_ids
from portal.terms import outlook, rate
from portal.views.visit import Visit, customer_page
from subscriptions.models import Status, Subscription

UNPAID_SHOWN = 10
TONES: dict[str, str] = {Status.ACTIVE: "success", Status.TRIALING: "info", Status.PAST_DUE: "danger"}
DONE = {
    "cancel": _("Your cancellation is confirmed."),
    "keep": _("Your subscription is no longer canceled."),
    "pause": _("Your subscription is paused."),
    "resume": _("Your subscription has resumed."),
    "switch": _("Your plan is changed."),
    "card": _("Your choice of card is saved."),
    "removed": _("The card is removed."),
}


@customer_page()
def home(visit: Visit) -> HttpResponse:
    customer = visit.customer
    unpaid = list(selectors.invoices_to_pay(customer)[: UNPAID_SHOWN + 1])
    owed = outstanding_on(selectors.issued_invoices(customer).order_by("currency")).values()
    cards = list(saved_methods(customer).order_by("id"))
    return visit.show(
        "home",
        tab="home",
        done=DONE.get(visit.request.GET.get("done", "")),
        owed=[each for each in owed if each.outstanding],
        unpaid=unpaid[:UNPAID_SHOWN],
        more_unpaid=len(unpaid) > UNPAID_SHOWN,
        subscriptions=[_summary(each, cards) for each in selectors.running_subscriptions(customer)],
        cards=cards,
        removable=removable_card_ids(customer) if cards else (),
    )


def _summary(subscription: Subscription, cards: list[SavedMethod]) -> dict[str, object]:
    token_id, allowed = selectors.charged_token_id(subscription), allowed_actions(subscription)
    return {
        "subscription": subscription,
        "tone": TONES.get(subscription.status, "neutral"),
        "rate": rate(subscription, subscription.price),
        "outlook": outlook(subscription),
        "card": next((card for card in cards if card.id == token_id), None),
        "may": {action.value: action in allowed for action in Action},
    }
