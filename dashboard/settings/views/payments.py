from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.forms import DashboardForm
from dashboard.roles import Permission
from dashboard.settings.forms.payments import InstructionsForm, PayModeForm
from dashboard.settings.services.templates import save_default_template
from plugipay.documents.selectors import effective_config
from plugipay.workspaces.services.update_settings import update_settings


@page(get=Permission.MANAGE)
def payments(request: DashboardRequest) -> HttpResponse:
    return payments_page(request)


@page(post=Permission.MANAGE)
def save_instructions(request: DashboardRequest) -> HttpResponse:
    form = InstructionsForm(request.POST)
    if not form.is_valid():
        return payments_page(request, instructions_form=form)
    changes = {"termsText": form.cleaned_data["instructions"]}
    save_default_template(request.tenant, "invoice", changes, actor=request.actor)
    messages.success(request, _("Payment instructions saved."))
    return redirect("dashboard:settings-payments")


@page(post=Permission.MANAGE)
def save_pay_mode(request: DashboardRequest) -> HttpResponse:
    form = PayModeForm(request.POST)
    if not form.is_valid():
        return payments_page(request, pay_mode_form=form)
    update_settings(request.tenant, form.cleaned_data, actor=request.actor)
    messages.success(request, _("Your choice is saved."))
    return redirect("dashboard:settings-payments")


def payments_page(request: DashboardRequest, **failed_forms: DashboardForm) -> HttpResponse:
    """The tab. Each part posts to a view of its own, which hands its form back here if it fails."""
    tenant = request.tenant
    instructions = effective_config(tenant, "invoice")["termsText"]
    forms = {
        "instructions_form": InstructionsForm(initial={"instructions": instructions}),
        "pay_mode_form": PayModeForm(initial={"default_pay_mode": tenant.workspace.default_pay_mode}),
    }
    return render(request, "dashboard/settings/payments.html", {**forms, **failed_forms})
