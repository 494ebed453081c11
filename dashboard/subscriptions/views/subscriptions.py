"""The list of subscriptions, starting one, and its page."""

from datetime import timedelta
from math import ceil

from django.http import HttpResponse
from django.shortcuts import redirect, render

from dashboard.access import DashboardRequest, page
from dashboard.once import once
from dashboard.paging import list_page
from dashboard.roles import Permission
from dashboard.subscriptions.cards import card_in_use
from dashboard.subscriptions.forms.subscriptions import CancelForm, SubscriptionForm
from dashboard.subscriptions.preview import preview_next_invoice
from subscriptions.models import Status, Subscription
from subscriptions.selectors import failing_collections, invoices_of, search_subscriptions
from subscriptions.services.run import MAX_DAYS_ADVANCED, run_subscription
from subscriptions.services.state import next_change_at
from subscriptions.services.subscribe import subscribe

TABS = [Status.ACTIVE, Status.PAST_DUE, Status.TRIALING, Status.INCOMPLETE, Status.PAUSED, Status.CANCELED]


@page(get=Permission.VIEW)
def subscription_list(request: DashboardRequest) -> HttpResponse:
    found = search_subscriptions(request.tenant, request.GET.get("q", ""))
    if (status := request.GET.get("status")) in Status.values:
        found = found.filter(status=status)
    context = {
        "page": list_page(request, found, by="id"),
        "statuses": [(tab.value, tab.label) for tab in TABS],
    }
    return render(request, "dashboard/subscriptions/list.html", context)


@page(get=Permission.BILL, post=Permission.BILL)
def new_subscription(request: DashboardRequest) -> HttpResponse:
    tenant = request.tenant
    form = SubscriptionForm(tenant, request.POST or None, request.GET)
    if form.is_valid():
        with form.showing_refusals():
            made = once(request, lambda: subscribe(tenant, **form.cleaned_data, actor=request.actor).id)
            return redirect("dashboard:subscription", run_subscription(tenant, made).id)
    return render(request, "dashboard/subscriptions/new.html", {"form": form})


@page(get=Permission.VIEW)
def subscription_detail(request: DashboardRequest, subscription_id: str) -> HttpResponse:
    subscription = Subscription.find(request.tenant, subscription_id)
    context = {
        "subscription": subscription,
        "preview": preview_next_invoice(subscription),
        "page": list_page(request, invoices_of(subscription)),
        "failing": failing_collections(subscription),
        "card": card_in_use(subscription),
        "cancel_form": CancelForm(),
        "days_to_change": _days_to_next_change(subscription),
    }
    return render(request, "dashboard/subscriptions/detail.html", context)


def _days_to_next_change(subscription: Subscription) -> int | None:
    due = next_change_at(subscription)
    if due is None:
        return None
    return min(max(1, ceil((due - subscription.clock) / timedelta(days=1))), MAX_DAYS_ADVANCED)
