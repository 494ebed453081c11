"""What the invoice page's buttons do."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.invoices.forms import DuplicateForm, SendForm
from dashboard.invoices.views import invoice_page
from dashboard.mail.notices import announce_mail
from dashboard.once import once
from dashboard.roles import Permission
from invoices.models import Invoice, Status
from invoices.services.duplicate import duplicate_invoice
from invoices.services.finalize import finalize_invoice
from invoices.services.replace_link import replace_invoice_link
from invoices.services.send import send_invoice
from invoices.services.void import void_invoice
from invoices.services.write_off import write_off_invoice
from plugipay.core.errors import InvalidInput


@page(post=Permission.BILL)
def finalize(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    invoice = finalize_invoice(request.tenant, invoice_id, actor=request.actor)
    return _done(request, invoice, _("Invoice %(number)s is finalized. Send it, or share its link."))


# A failed form is shown at its own address, so that address also answers a GET.
@page(get=Permission.BILL, post=Permission.BILL)
def send(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    invoice = Invoice.find(request.tenant, invoice_id)
    if request.method == "POST":
        form = SendForm(request.POST)
        if not form.is_valid():
            return invoice_page(request, invoice, send_form=form)
        to = form.cleaned_data["to"]
        once(request, lambda: send_invoice(request.tenant, invoice.id, to=to, actor=request.actor).id)
        announce_mail(request, to)
    return redirect("dashboard:invoice", invoice.id)


@page(post=Permission.BILL)
def void(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    invoice = void_invoice(request.tenant, invoice_id, actor=request.actor)
    return _done(request, invoice, _("Invoice %(number)s is now void."))


@page(post=Permission.BILL)
def write_off(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    invoice = write_off_invoice(request.tenant, invoice_id, actor=request.actor)
    return _done(request, invoice, _("Invoice %(number)s is written off."))


@page(post=Permission.BILL)
def replace_link(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    invoice = Invoice.find(request.tenant, invoice_id)
    once(request, lambda: replace_invoice_link(request.tenant, invoice.id, actor=request.actor).id)
    if invoice.status == Status.VOID:
        return _done(request, invoice, _("Invoice %(number)s has a new link."))
    return _done(request, invoice, _("Invoice %(number)s has a new link. Send it, or share the link."))


@page(post=Permission.BILL)
def duplicate(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    original, form = Invoice.find(request.tenant, invoice_id), DuplicateForm(request.POST)
    if not form.is_valid():
        raise InvalidInput(_("Reload the page, and try again."))
    copy = duplicate_invoice(request.tenant, original.id, **form.cleaned_data, actor=request.actor)
    messages.success(request, _("This draft is a copy of %(number)s.") % {"number": original.number})
    return redirect("dashboard:invoice-edit", copy.id)


def _done(request: DashboardRequest, invoice: Invoice, wording: str) -> HttpResponse:
    messages.success(request, wording % {"number": invoice.number})
    return redirect("dashboard:invoice", invoice.id)
