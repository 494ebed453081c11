"""The list of invoices, and one invoice's page."""

from uuid import uuid4

from django.http import HttpResponse
from django.shortcuts import render

from dashboard.access import DashboardRequest, page
from dashboard.forms import DashboardForm
from dashboard.invoices.filters import InvoiceFilters
from dashboard.invoices.forms import CreditNoteForm, DuplicateForm, PaymentForm, SendForm
from dashboard.invoices.sharing import share_card
from dashboard.invoices.timeline import Moment, timeline
from dashboard.paging import list_page
from dashboard.payments.panels import invoice_payments
from dashboard.roles import Permission
from invoices.models import OUTSTANDING, PAYABLE, Invoice, Status
from invoices.selectors import invoice_document
from plugipay.documents.rendering.sheet import sheet_for
from receipts.models import Receipt

REACHED_THE_CUSTOMER = {
    "invoice.queued",
    "invoice.sent",
    "invoice.kept",
    "invoice.viewed",
    "invoice.part_paid",
}


@page(get=Permission.VIEW)
def invoice_list(request: DashboardRequest) -> HttpResponse:
    filters = InvoiceFilters(request.tenant, request.GET)
    found, alternatives = filters.invoices_and_alternatives()
    invoices = found.select_related("customer").defer("letterhead", "metadata", "memo")
    context = {"filters": filters, "page": list_page(request, invoices, alternatives=alternatives)}
    return render(request, "dashboard/invoices/list.html", context)


@page(get=Permission.VIEW)
def invoice_detail(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    return invoice_page(request, Invoice.find(request.tenant, invoice_id))


def invoice_page(request: DashboardRequest, invoice: Invoice, **failed_forms: DashboardForm) -> HttpResponse:
    """A failed form comes under its name in the context or, if it sends a credit note, that note's id."""
    document, recipient = invoice_document(invoice), {"to": invoice.customer.email}
    receipts = list(Receipt.within(request.tenant).filter(source_id=invoice.id).defer("snapshot"))
    notes = list(invoice.credit_notes.defer("snapshot").order_by("-sequence"))
    moments = timeline(request.tenant, invoice, *receipts, *notes)
    context = {
        "invoice": invoice,
        "sheet": sheet_for(document),
        "receipt": next((receipt for receipt in receipts if not receipt.voided_at), None),
        "moments": moments,
        "paying": invoice_payments(request, invoice),
        "share": share_card(document, invoice.customer),
        "can": _possible_actions(invoice) if request.may[Permission.BILL] else {},
        "primary": _primary_action(invoice, moments),
        "send_form": SendForm(initial=recipient),
        "payment_form": PaymentForm(invoice),
        "credit_form": CreditNoteForm(invoice),
        "credit_notes": [
            (note, failed_forms.get(note.id, SendForm(initial=recipient, auto_id=f"{note.id}_%s")))
            for note in notes
        ],
        "duplicate_form": DuplicateForm(initial={"token": uuid4().hex}),
        **failed_forms,
    }
    return render(request, "dashboard/invoices/detail.html", context)


def _possible_actions(invoice: Invoice) -> dict[str, bool]:
    is_draft = invoice.status == Status.DRAFT
    return {
        "edit": is_draft,
        "finalize": is_draft,
        "send": invoice.status in (*PAYABLE, Status.PAID),
        "pay": invoice.status in PAYABLE,
        "credit": invoice.status in OUTSTANDING and invoice.amount_due > 0,
        "void": is_draft or (invoice.status in OUTSTANDING and not invoice.amount_paid),
        "write_off": invoice.status in OUTSTANDING,
        "replace_link": invoice.issued_at is not None,
        "duplicate": True,
    }


def _primary_action(invoice: Invoice, moments: list[Moment]) -> str:
    if invoice.status == Status.OPEN and not any(moment.action in REACHED_THE_CUSTOMER for moment in moments):
        return "send"
    by_status: dict[str, str] = {Status.DRAFT: "finalize", Status.PAID: "receipt", Status.VOID: "duplicate"}
    return by_status.get(invoice.status, "pay")
