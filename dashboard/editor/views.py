from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.editor.figures import figures
from dashboard.editor.forms import InvoiceForm
from dashboard.editor.lines import Row
from dashboard.mail.notices import warn_if_mail_is_kept
from dashboard.once import once
from dashboard.roles import Permission
from invoices.models import Invoice, Status
from invoices.preview import preview_document
from invoices.services.compose import DraftChanged, compose_invoice
from invoices.services.drafts import Draft
from invoices.suggestions import past_items
from invoices.totals import MAX_LINES
from plugipay.core.currencies import EXPONENTS, HOME_CURRENCY
from plugipay.core.display import money
from plugipay.core.typed_amounts import write_amount
from plugipay.customers.selectors import search_customers
from plugipay.documents.downloads import html_response

MAX_CUSTOMERS = 8
MAX_SEARCH_LENGTH = 255


@page(get=Permission.BILL, post=Permission.BILL)
def edit(request: DashboardRequest, invoice_id: str | None = None) -> HttpResponse:
    invoice = Invoice.find(request.tenant, invoice_id) if invoice_id else None
    if request.method == "POST":
        form = InvoiceForm(request.tenant, invoice, request.POST)
        if form.is_valid():
            with form.showing_refusals():
                return _save(request, form)
    elif invoice and invoice.status != Status.DRAFT:
        messages.info(request, _("Only a draft can be edited."))
        return redirect("dashboard:invoice", invoice.id)
    else:
        form = InvoiceForm(request.tenant, invoice, customer_id=request.GET.get("customer", ""))
    context = {"form": form, "invoice": invoice, "blank_row": Row(), "max_lines": MAX_LINES}
    return render(request, "dashboard/editor/editor.html", context)


def _save(request: DashboardRequest, form: InvoiceForm) -> HttpResponse:
    values, invoice_id = form.cleaned_data, form.invoice.id if form.invoice else None
    finalize = request.POST.get("intent") == "finalize"

    def compose() -> str:
        return compose_invoice(
            request.tenant,
            form.draft,
            invoice_id=invoice_id,
            seen_version=values["version"],
            new_customer=form.new_customer,
            finalize=finalize,
            confirmed_total=values["confirmed_total"],
            send=values["send"],
            actor=request.actor,
        ).id

    try:
        invoice = Invoice.find(request.tenant, once(request, compose))
    except DraftChanged:
        form.accept_version(Invoice.find(request.tenant, str(invoice_id)))
        raise
    if not finalize:
        message = _("Draft %(number)s is saved.")
    elif values["send"] and settings.MAIL_IS_DELIVERED:
        message = _("Invoice %(number)s is finalized, and its email is queued.")
    else:
        message = _("Invoice %(number)s is finalized, and ready to share.")
    messages.success(request, message % {"number": invoice.number})
    if finalize and values["send"]:
        warn_if_mail_is_kept(request)
    return redirect("dashboard:invoice", invoice.id)


@page(post=Permission.BILL)
def preview(request: DashboardRequest, invoice_id: str | None = None) -> HttpResponse:
    invoice = Invoice.find(request.tenant, invoice_id) if invoice_id else None
    return JsonResponse(figures(InvoiceForm(request.tenant, invoice, request.POST)))


@page(get=Permission.BILL)
def blank_sheet(request: DashboardRequest) -> HttpResponse:
    """The preview's frame starts from this, for a document's own content security policy."""
    nothing = Draft(customer_id="", currency=HOME_CURRENCY, lines=[])
    return html_response(preview_document(request.tenant, nothing, None))


@page(get=Permission.BILL)
def customers(request: DashboardRequest) -> HttpResponse:
    found = search_customers(request.tenant, _search_text(request)).order_by("-id")[:MAX_CUSTOMERS]
    options = [{"id": each.id, "label": str(each), "detail": each.email or each.phone} for each in found]
    return JsonResponse({"options": options})


@page(get=Permission.BILL)
def items(request: DashboardRequest) -> HttpResponse:
    currency = request.GET.get("currency", HOME_CURRENCY)
    found = past_items(request.tenant, _search_text(request), currency) if currency in EXPONENTS else {}
    options = [
        {"label": description, "detail": money(price, currency), "price": write_amount(price, currency)}
        for description, price in found.items()
    ]
    return JsonResponse({"options": options})


def _search_text(request: DashboardRequest) -> str:
    return request.GET.get("q", "")[:MAX_SEARCH_LENGTH].strip()
