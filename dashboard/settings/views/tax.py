from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.roles import Permission
from dashboard.settings.forms.tax import TaxForm
from plugipay.core.money import tax_on
from plugipay.workspaces.services.update_settings import update_settings

EXAMPLE_PRICE = 1_000_000


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def tax(request: DashboardRequest) -> HttpResponse:
    saved = {name: getattr(request.tenant.workspace.shared, name) for name in TaxForm.base_fields}
    form = TaxForm(request.POST or None, initial=saved)
    if form.is_valid():
        update_settings(request.tenant, form.cleaned_data, actor=request.actor)
        messages.success(request, _("Tax settings saved."))
        return redirect("dashboard:settings-tax")
    example = None if form.is_bound else _example(saved)
    return render(request, "dashboard/settings/tax.html", {"form": form, "example": example})


@page(post=Permission.MANAGE)
def tax_example(request: DashboardRequest) -> HttpResponse:
    form = TaxForm(request.POST)
    example = _example(form.cleaned_data) if form.is_valid() else None
    return render(request, "dashboard/settings/tax_example.html", {"form": form, "example": example})


def _example(values: dict[str, Any]) -> dict[str, Any]:
    amount = tax_on(EXAMPLE_PRICE, values["tax_rate"]) if values["tax_enabled"] else 0
    return {**values, "net": EXAMPLE_PRICE, "tax": amount, "total": EXAMPLE_PRICE + amount}
