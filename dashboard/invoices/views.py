"""The list of invoices, and one invoice's page."""

from uuid import uuid4

from django.http import HttpResponse
from django.shortcuts import render

from dashboard.access import DashboardRequest, page
from dashboard.forms import DashboardForm
from dashboard.invoices.filters import InvoiceFilters
from dashboard.invoices.forms import DuplicateForm, PaymentForm, SendForm
from dashboard.invoices.sharing import share_card
from dashboard.invoices.timeline import Moment, timeline
from dashboard.paging import list_page
from dashboard.payments.panels import invoice_payments
from dashboard.roles import Permission
from invoices.models import OUTSTANDING, PAYABLE, Invoice, Status
from invoices.selectors import invoice_document
from plugipay.documents.rendering.sheet import sheet_for
from receipts.models import Receipt

REACHED_THE_CUSTOMER = {"invoice.queued", "invoice.sent", "invoice.kept", "invoice.viewed"}


@page(get=Permission.VIEW)
def invoice_list(request: DashboardRequest) -> HttpResponse:
    filters = InvoiceFilters(request.tenant, request.GET)
    invoices = filters.invoices().select_related("customer").defer("letterhead", "metadata", "memo")
    context = {"filters": filters, "page": list_page(request, invoices)}
    return render(request, "dashboard/invoices/list.html", context)


@page(get=Permission.VIEW)
def invoice_detail(request: DashboardRequest, invoice_id: str) -> HttpResponse:
    return invoice_page(request, Invoice.find(request.tenant, invoice_id))


def invoice_page(request: DashboardRequest, invoice: Invoice, **failed_forms: DashboardForm) -> HttpResponse:
    document = invoice_document(invoice)
    receipts = list(Receipt.within(request.tenant).filter(source_id=invoice.id).defer("snapshot"))
    moments = timeline(request.tenant, invoice, *receipts)
    context = {
        "invoice": invoice,
        "sheet": sheet_for(document),
        "receipt": next((receipt for receipt in receipts if not receipt.voided_at), None),
        "moments": moments,
        "paying": invoice_payments(request, invoice),
        "share": share_card(document, invoice.customer),
        "can": _possible_actions(invoice) if request.may[Permission.BILL] else {},
        "primary": _primary_action(invoice, moments),
        "send_form": SendForm(initial={"to": invoice.customer.email}),
        "payment_form": PaymentForm(invoice),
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
        "void": is_draft or invoice.status in OUTSTANDING,
        "write_off": invoice.status in OUTSTANDING,
        "duplicate": True,
    }


def _primary_action(invoice: Invoice, moments: list[Moment]) -> str:
    if invoice.status == Status.OPEN and not any(moment.action in REACHED_THE_CUSTOMER for moment in moments):
        return "send"
    by_status: dict[str, str] = {Status.DRAFT: "finalize", Status.PAID: "receipt", Status.VOID: "duplicate"}
    return by_status.get(invoice.status, "pay")
