"""Lowering what is due on an invoice: recording a payment, and credit notes."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.html import escape
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.invoices.forms import CreditNoteForm, PartOfDueForm, PaymentForm, SendForm, amount_reading
from dashboard.invoices.views import invoice_page
from dashboard.mail.notices import announce_mail, warn_if_mail_is_kept
from dashboard.once import once
from dashboard.roles import Permission
from invoices.models import CreditNote, Invoice, Status
from invoices.selectors import credit_note_document
from invoices.services.credit import issue_credit_note, send_credit_note
from invoices.services.pay import record_payment
from plugipay.core.display import money
from plugipay.core.errors import InvalidInput
from plugipay.documents.downloads import pdf_response


@page(get=Permission.BILL)
def reading(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    invoice = Invoice.find(request.tenant, invoice_id)
    return HttpResponse(escape(amount_reading(invoice, request.GET.get("amount", ""))))


# A failed form is shown at its own address, so that address also answers a GET.
@page(get=Permission.BILL, post=Permission.BILL)
def pay(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    tenant, invoice = request.tenant, Invoice.find(request.tenant, invoice_id)
    if request.method == "POST":
        form = PaymentForm(invoice, request.POST)
        if not _saved(
            request,
            form,
            lambda: record_payment(tenant, invoice.id, **form.cleaned_data, actor=request.actor).id,
        ):
            return invoice_page(request, invoice, payment_form=form)
        mailed = form.cleaned_data.get("email_receipt", False) and invoice.status == Status.PAID
        _announce(request, invoice, _("The payment is recorded."), mailed=mailed)
    return redirect("dashboard:invoice", invoice.id)


@page(get=Permission.BILL, post=Permission.BILL)
def credit(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    tenant, invoice = request.tenant, Invoice.find(request.tenant, invoice_id)
    if request.method == "POST":
        form = CreditNoteForm(invoice, request.POST)
        if not _saved(
            request,
            form,
            lambda: issue_credit_note(tenant, invoice.id, **form.cleaned_data, actor=request.actor).id,
        ):
            return invoice_page(request, invoice, credit_form=form)
        _announce(
            request, invoice, _("The credit note is issued."), mailed=form.cleaned_data.get("email", False)
        )
    return redirect("dashboard:invoice", invoice.id)


@page(get=Permission.VIEW)
def credit_note(request: DashboardRequest, credit_note_id: str) -> HttpResponse:
    """A credit note is shown on its invoice's page."""
    return redirect("dashboard:invoice", CreditNote.find(request.tenant, credit_note_id).invoice_id)


@page(get=Permission.VIEW)
def credit_note_pdf(request: DashboardRequest, credit_note_id: str) -> HttpResponse:
    return pdf_response(credit_note_document(CreditNote.find(request.tenant, credit_note_id)))


@page(get=Permission.BILL, post=Permission.BILL)
def send_note(request: DashboardRequest, credit_note_id: str) -> HttpResponse:
    note = CreditNote.find(request.tenant, credit_note_id)
    if request.method == "POST":
        form = SendForm(request.POST, auto_id=f"{note.id}_%s")
        if not form.is_valid():
            return invoice_page(request, note.invoice, **{note.id: form})
        to = form.cleaned_data["to"]
        once(request, lambda: send_credit_note(request.tenant, note.id, to=to, actor=request.actor).id)
        announce_mail(request, to)
    return redirect("dashboard:invoice", note.invoice_id)


def _saved(request: DashboardRequest, form: PartOfDueForm, save: Callable[[], str]) -> bool:
    """A refusal about one field is put beside it. Any other is about the invoice, and is raised."""
    if form.is_valid():
        try:
            once(request, save)
        except InvalidInput as refusal:
            if not refusal.field:
                raise
            with form.showing_refusals():
                raise
        form.invoice.refresh_from_db()
    return not form.errors


def _announce(request: DashboardRequest, invoice: Invoice, what: str, *, mailed: bool) -> None:
    outcomes: dict[str, str] = {
        Status.PAID: _("Invoice %(number)s is paid, and its receipt is ready."),
        Status.VOID: _("Invoice %(number)s is now void."),
    }
    outcome = outcomes.get(invoice.status, _("%(amount)s is still due."))
    details = {"number": invoice.number, "amount": money(invoice.amount_due, invoice.currency)}
    messages.success(request, f"{what} {outcome % details}")
    if mailed:
        warn_if_mail_is_kept(request)
