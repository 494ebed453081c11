"""What a merchant does to a running subscription."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.once import once
from dashboard.roles import Permission
from dashboard.subscriptions.forms.subscriptions import CancelForm, ClockForm, CollectionForm, PauseForm
from dashboard.subscriptions.preview import preview_next_invoice
from plugipay.core.display import long_date
from plugipay.core.errors import Conflict, InvalidInput
from subscriptions.models import Subscription
from subscriptions.pricing import switched
from subscriptions.selectors import prices_on_sale
from subscriptions.services import change
from subscriptions.services.run import advance_clock, run_subscription


@page(get=Permission.BILL, post=Permission.BILL)
def change_price(request: DashboardRequest, subscription_id: str) -> HttpResponse:
    subscription = Subscription.find(request.tenant, subscription_id)
    current = subscription.price
    prices = [
        price
        for price in prices_on_sale(request.tenant)
        if price != current and change.is_switchable(current, price)
    ]
    if request.method == "POST":
        once(request, lambda: _change_price_as_shown(request, subscription.id))
        return _done(request, subscription, _("The price is changed."))
    context: dict[str, object] = {"subscription": subscription, "prices": prices}
    if chosen := next((price for price in prices if price.id == request.GET.get("price")), None):
        after = switched(subscription, chosen)
        context |= {
            "after": after,
            "preview": preview_next_invoice(after),
            "difference": abs(after.proration),
        }
    return render(request, "dashboard/subscriptions/price.html", context)


def _change_price_as_shown(request: DashboardRequest, subscription_id: str) -> str:
    changes = {"price_id": request.POST.get("price", "")}
    changed = change.update_subscription(request.tenant, subscription_id, changes, actor=request.actor)
    if str(changed.proration) != request.POST.get("proration"):
        raise Conflict(_("The amount has changed since you saw it, so nothing was saved. Check it again."))
    return changed.id


@page(get=Permission.BILL, post=Permission.BILL)
def change_collection(request: DashboardRequest, subscription_id: str) -> HttpResponse:
    subscription = Subscription.find(request.tenant, subscription_id)
    saved = {
        "collection_method": subscription.collection_method,
        "payment_token_id": subscription.default_payment_token_id,
    }
    form = CollectionForm(request.tenant, subscription.customer, request.POST or None, initial=saved)
    if form.is_valid():
        changes = {
            "collection_method": form.cleaned_data["collection_method"],
            "default_payment_token_id": form.cleaned_data["payment_token_id"],
        }
        with form.showing_refusals():
            change.update_subscription(request.tenant, subscription.id, changes, actor=request.actor)
            return _done(request, subscription, _("The subscription is saved."))
    context = {"subscription": subscription, "form": form}
    return render(request, "dashboard/subscriptions/collection.html", context)


@page(get=Permission.BILL, post=Permission.BILL)
def pause(request: DashboardRequest, subscription_id: str) -> HttpResponse:
    subscription = Subscription.find(request.tenant, subscription_id)
    form = PauseForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.showing_refusals():
            change.pause_subscription(
                request.tenant, subscription.id, **form.cleaned_data, actor=request.actor
            )
            return _done(request, subscription, _("The subscription is paused."))
    return render(request, "dashboard/subscriptions/pause.html", {"subscription": subscription, "form": form})


@page(post=Permission.BILL)
def resume(request: DashboardRequest, subscription_id: str) -> HttpResponse:
    subscription = Subscription.find(request.tenant, subscription_id)
    # Sent twice, it would end the pause and then also take back a cancellation.
    once(request, lambda: change.resume_subscription(request.tenant, subscription.id, actor=request.actor).id)
    return _done(request, subscription, _("The subscription goes on."))


@page(post=Permission.BILL)
def cancel(request: DashboardRequest, subscription_id: str) -> HttpResponse:
    subscription = Subscription.find(request.tenant, subscription_id)
    form = CancelForm(request.POST)
    if not form.is_valid():
        raise InvalidInput(_("Choose when it ends."))
    now = form.cleaned_data["when"] == "now"
    change.cancel_subscription(request.tenant, subscription.id, now=now, actor=request.actor)
    return _done(request, subscription, _("The cancellation is saved."))


@page(post=Permission.BILL)
def move_clock(request: DashboardRequest, subscription_id: str) -> HttpResponse:
    tenant, form = request.tenant, ClockForm(request.POST)
    subscription = Subscription.find(tenant, subscription_id)
    if not form.is_valid():
        raise InvalidInput(_("Choose how far to move the clock."))
    once(request, lambda: advance_clock(tenant, subscription.id, **form.cleaned_data, actor=request.actor).id)
    today = long_date(run_subscription(tenant, subscription.id).clock)
    return _done(request, subscription, _("For this subscription it is now %(date)s.") % {"date": today})


def _done(request: DashboardRequest, subscription: Subscription, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("dashboard:subscription", subscription.id)
