from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.once import once
from dashboard.paging import list_page
from dashboard.roles import Permission
from dashboard.subscriptions.forms.plans import FEATURES, NewPlanForm, PlanForm, PriceForm, switched_on
from subscriptions.models import Plan
from subscriptions.selectors import plans_with_subscribers, prices_with_subscribers
from subscriptions.services.plans import add_price, create_plan, set_price_active, update_plan


@page(get=Permission.VIEW)
def plan_list(request: DashboardRequest) -> HttpResponse:
    plans = list_page(request, plans_with_subscribers(request.tenant), by="id")
    return render(request, "dashboard/subscriptions/plans.html", {"page": plans})


@page(get=Permission.BILL, post=Permission.BILL)
def new_plan(request: DashboardRequest) -> HttpResponse:
    form = NewPlanForm(request.POST or None)

    def create() -> str:
        return create_plan(
            request.tenant,
            interval=form.cleaned_data["interval"],
            interval_count=form.cleaned_data["interval_count"],
            prices=[form.price()],
            actor=request.actor,
            **form.details(),
        ).id

    if form.is_valid():
        with form.showing_refusals():
            return redirect("dashboard:plan", once(request, create))
    return render(request, "dashboard/subscriptions/plan_form.html", {"form": form})


@page(get=Permission.VIEW, post=Permission.BILL)
def plan_detail(request: DashboardRequest, plan_id: str) -> HttpResponse:
    """Its form adds a price."""
    plan = Plan.find(request.tenant, plan_id)
    form = PriceForm(request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            once(request, lambda: add_price(request.tenant, plan.id, form.price(), actor=request.actor).id)
            messages.success(request, _("The price is added."))
            return redirect("dashboard:plan", plan.id)
    context = {
        "plan": plan,
        "prices": prices_with_subscribers(plan),
        "features": [FEATURES[name] for name in switched_on(plan.portal_features)],
        "form": form,
    }
    return render(request, "dashboard/subscriptions/plan.html", context)


@page(get=Permission.BILL, post=Permission.BILL)
def edit_plan(request: DashboardRequest, plan_id: str) -> HttpResponse:
    plan = Plan.find(request.tenant, plan_id)
    saved = vars(plan) | {"portal_features": switched_on(plan.portal_features)}
    form = PlanForm(request.POST or None, initial=saved)
    if form.is_valid():
        update_plan(request.tenant, plan.id, form.details(), actor=request.actor)
        messages.success(request, _("The plan is saved."))
        return redirect("dashboard:plan", plan.id)
    return render(request, "dashboard/subscriptions/plan_form.html", {"form": form, "plan": plan})


@page(post=Permission.BILL)
def offer_plan(request: DashboardRequest, plan_id: str) -> HttpResponse:
    active = "active" in request.POST
    update_plan(request.tenant, plan_id, {"active": active}, actor=request.actor)
    _announce_offer(request, active=active)
    return redirect("dashboard:plan", plan_id)


@page(post=Permission.BILL)
def offer_price(request: DashboardRequest, price_id: str) -> HttpResponse:
    price = set_price_active(request.tenant, price_id, active="active" in request.POST, actor=request.actor)
    _announce_offer(request, active=price.active)
    return redirect("dashboard:plan", price.plan_id)


def _announce_offer(request: DashboardRequest, *, active: bool) -> None:
    withdrawn = _("It takes no new subscribers. Those who have it are billed as before.")
    messages.success(request, _("It is offered again.") if active else withdrawn)
