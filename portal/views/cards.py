from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.rights import may_change_card
from portal.selectors import charged_token_id, running_subscriptions
from portal.services.cards import make_main_card, own_card, remove_card, require_removable
from portal.terms import Terms, outlook
from portal.views.visit import Visit, customer_page
from subscriptions.models import Subscription


@customer_page(posts=True)
def remove(visit: Visit, card_id: str) -> HttpResponse:
    customer = visit.customer
    if visit.is_post:
        remove_card(customer, card_id)
        return visit.done("removed")
    card = own_card(customer, card_id)
    require_removable(customer, card)
    paragraphs = [_("%(merchant)s can no longer charge it.") % {"merchant": customer.workspace.name}]
    paragraphs += [
        _about(each, _("It pays for %(plan)s, which is not canceled by removing it."))
        for each in running_subscriptions(customer)
        if charged_token_id(each) == card.id and not each.cancel_at
    ]
    return visit.show(
        "confirm", terms=Terms(_("Remove %(card)s?") % {"card": card}, paragraphs, _("Remove card"))
    )


@customer_page(posts=True)
def use(visit: Visit, card_id: str) -> HttpResponse:
    customer = visit.customer
    if visit.is_post:
        make_main_card(customer, card_id)
        return visit.done("card")
    card = own_card(customer, card_id)
    paragraphs = [_("%(merchant)s charges it from now on.") % {"merchant": customer.workspace.name}]
    for each in running_subscriptions(customer):
        if may_change_card(each):
            paragraphs.append(_about(each, _("%(plan)s moves to this card.")))
        elif charged_token_id(each) not in (None, card.id):
            paragraphs.append(_("%(plan)s stays on its own card.") % {"plan": each.price.plan.name})
    question = _("Make %(card)s your main card?") % {"card": card}
    return visit.show("confirm", terms=Terms(question, paragraphs, _("Use this card")))


def _about(subscription: Subscription, sentence: str) -> str:
    opening = sentence % {"plan": subscription.price.plan.name}
    return f"{opening} {outlook(subscription)}"
