from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.forms import DashboardForm
from dashboard.roles import Permission
from dashboard.settings.forms.payments import LinksForm, MethodsForm, PayModeForm
from dashboard.settings.providers import PROVIDERS
from dashboard.settings.selectors import adapter_accounts
from payments.adapters.registry import KINDS, MANUAL
from payments.services.connect import choose_methods
from plugipay.workspaces.services.update_settings import update_settings


@page(get=Permission.MANAGE)
def payments(request: DashboardRequest) -> HttpResponse:
    return payments_page(request)


@page(post=Permission.MANAGE)
def save_methods(request: DashboardRequest) -> HttpResponse:
    form = MethodsForm(request.tenant, request.POST)
    if not form.is_valid():
        return payments_page(request, methods_form=form)
    choose_methods(request.tenant, form.changes(), actor=request.actor)
    messages.success(request, _("Your choice is saved."))
    return redirect("dashboard:settings-payments")


@page(post=Permission.MANAGE)
def save_pay_mode(request: DashboardRequest) -> HttpResponse:
    form = PayModeForm(request.POST)
    if not form.is_valid():
        return payments_page(request, pay_mode_form=form)
    update_settings(request.tenant, form.cleaned_data, actor=request.actor)
    messages.success(request, _("Your choice is saved."))
    return redirect("dashboard:settings-payments")


@page(post=Permission.MANAGE)
def save_links(request: DashboardRequest) -> HttpResponse:
    form = LinksForm(request.POST)
    if not form.is_valid():
        return payments_page(request, links_form=form)
    update_settings(request.tenant, form.cleaned_data, actor=request.actor)
    messages.success(request, _("Your choice is saved."))
    return redirect("dashboard:settings-payments")


def payments_page(request: DashboardRequest, **failed_forms: DashboardForm) -> HttpResponse:
    """The tab. Each part posts to a view of its own, which hands its form back here if it fails."""
    tenant = request.tenant
    accounts = adapter_accounts(tenant)
    direct = _("Straight to your account, with no provider. You confirm each payment.")
    ways = [
        {"kind": kind, "name": name, "takes": takes, "account": accounts.get(kind)}
        for kind, name, takes in (
            (MANUAL, _("Bank transfer and your own QRIS"), direct),
            *((kind, KINDS[kind].label, provider.takes) for kind, provider in PROVIDERS.items()),
        )
    ]
    forms = {
        "methods_form": MethodsForm(tenant),
        "links_form": LinksForm(initial={"private_links": tenant.workspace.shared.private_links}),
        "pay_mode_form": PayModeForm(initial={"default_pay_mode": tenant.workspace.shared.default_pay_mode}),
    }
    return render(request, "dashboard/settings/payments.html", {"ways": ways, **forms, **failed_forms})
