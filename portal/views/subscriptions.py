from django.http import HttpResponse

from payments.selectors import saved_methods
from plugipay.core.errors import Conflict
from portal.rights import Action, offered_prices
from portal.selectors import charged_token_id
from portal.services.subscriptions import agree, charge_card, offered_price, own_subscription, require
from portal.terms import rate, terms_of
from portal.views.visit import Visit, customer_page


@customer_page(posts=True)
def confirm(visit: Visit, subscription_id: str, action: Action, price_id: str | None = None) -> HttpResponse:
    problem = None
    if visit.is_post:
        try:
            seal = visit.request.POST.get("seal", "")
            agree(visit.customer, subscription_id, action, price_id=price_id, seal=seal)
            return visit.done(action)
        except Conflict as conflict:
            problem = conflict.message
    subscription = own_subscription(visit.customer, subscription_id)
    require(subscription, action)
    terms = terms_of(subscription, action, offered_price(subscription, price_id) if price_id else None)
    return visit.show("confirm", status=409 if problem else 200, terms=terms, problem=problem)


@customer_page()
def plans(visit: Visit, subscription_id: str) -> HttpResponse:
    subscription = own_subscription(visit.customer, subscription_id)
    require(subscription, Action.SWITCH)
    return visit.show(
        "plans",
        subscription=subscription,
        rate=rate(subscription, subscription.price),
        offers=[(price, rate(subscription, price)) for price in offered_prices(subscription)],
    )


@customer_page(posts=True)
def card(visit: Visit, subscription_id: str) -> HttpResponse:
    if visit.is_post:
        charge_card(visit.customer, subscription_id, visit.request.POST.get("card", ""))
        return visit.done("card")
    subscription = own_subscription(visit.customer, subscription_id)
    require(subscription, Action.CARD)
    return visit.show(
        "card",
        subscription=subscription,
        rate=rate(subscription, subscription.price),
        cards=saved_methods(visit.customer).order_by("id"),
        charged=charged_token_id(subscription),
    )
