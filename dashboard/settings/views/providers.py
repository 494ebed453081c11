"""Connecting a payment provider, or the merchant's own accounts."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.roles import Permission
from dashboard.settings.forms.providers import ProviderForm
from dashboard.settings.forms.transfers import TransfersForm
from dashboard.settings.providers import PROVIDERS
from dashboard.settings.selectors import adapter_accounts
from dashboard.uploads import caps_uploads, upload_was_stopped
from payments.adapters.manual import ManualSettings
from payments.adapters.registry import KINDS, MANUAL, settings_of
from payments.selectors import callback_url
from payments.services.connect import check_connection, connect_adapter, disable_adapter
from payments.services.refused_channels import refusal_notice
from plugipay.core.errors import InvalidInput
from plugipay.documents.images import image_path, store_image


@caps_uploads
@page(get=Permission.MANAGE, post=Permission.MANAGE)
def transfers(request: DashboardRequest) -> HttpResponse:
    account = adapter_accounts(request.tenant).get(MANUAL)
    saved = settings_of(account) if account else ManualSettings.model_validate({})
    sent = (request.POST, request.FILES) if request.method == "POST" else (None, None)
    form = TransfersForm(*sent, saved=saved, upload_stopped=upload_was_stopped(request))
    if form.is_valid():
        with form.showing_refusals():
            upload = form.cleaned_data["qris"]
            settings = form.settings(upload and image_path(store_image(upload.read(), field="qris")))
            is_empty = not (settings.bank_accounts or settings.static_qr_image_url)
            if is_empty and not account:
                raise InvalidInput(_("Add a bank account or a QRIS image."))
            connect_adapter(request.tenant, MANUAL, settings, actor=request.actor)
            if is_empty:
                disable_adapter(request.tenant, MANUAL, actor=request.actor)
            messages.success(request, _("Your transfer details are saved."))
            return redirect("dashboard:settings-manual")
    if request.FILES and "qris" not in form.errors:
        # A browser cannot be handed a file back.
        form.add_error("qris", _("Nothing was saved yet, so choose the image again."))
    context = {"form": form, "account": account, "kind": MANUAL, "qris_url": saved.static_qr_image_url}
    return render(request, "dashboard/settings/payments/transfers.html", context)


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def provider(request: DashboardRequest, kind: str) -> HttpResponse:
    tenant = request.tenant
    account = adapter_accounts(tenant).get(kind)
    form = ProviderForm(kind, settings_of(account) if account else None, request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            connect_adapter(tenant, kind, form.settings(is_test=tenant.is_test), actor=request.actor)
            messages.success(request, _("The keys are saved. Now test the connection."))
            return redirect(f"dashboard:settings-{kind}")
    context = {
        "form": form,
        "kind": kind,
        "name": KINDS[kind].label,
        "provider": PROVIDERS[kind],
        "account": account,
        "refusal": account and account.refused_channels and refusal_notice(account, account.refused_channels),
        "callback_url": account and callback_url(account),
    }
    return render(request, "dashboard/settings/payments/provider.html", context)


@page(post=Permission.MANAGE)
def check(request: DashboardRequest, kind: str) -> HttpResponse:
    if failure := check_connection(request.tenant, kind):
        messages.error(request, _("The connection failed: %(reason)s") % {"reason": failure.message})
    else:
        messages.success(request, _("The connection works."))
    return redirect(f"dashboard:settings-{kind}")


@page(post=Permission.MANAGE)
def switch_off(request: DashboardRequest, kind: str) -> HttpResponse:
    disable_adapter(request.tenant, kind, actor=request.actor)
    messages.success(request, _("Customers are no longer offered this."))
    return redirect("dashboard:settings-payments")
