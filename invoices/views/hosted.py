from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_safe

from invoices.hooks import payment_panels
from invoices.models import Invoice, Status
from invoices.selectors import invoice_at, invoice_document, is_payable
from invoices.services.note_view import note_view
from invoices.views.visitors import is_customer_visit
from plugipay.documents.downloads import hosted_response, pdf_response
from plugipay.http.public_pages import secret_url
from plugipay.http.visit_limit import limit_visits
from receipts.selectors import hosted_receipt_url, receipt_for_source


@require_safe
@secret_url
@limit_visits
def page(request: HttpRequest, invoice_id: str) -> HttpResponse:
    invoice = issued_invoice(invoice_id)
    if is_customer_visit(request, invoice.workspace_id):
        note_view(invoice)
    return invoice_page(request, invoice)


def invoice_page(request: HttpRequest, invoice: Invoice, problem: str | None = None) -> HttpResponse:
    """`problem` is why the customer's last action was refused."""
    panel = next(iter(payment_panels(request, invoice)), None) if is_payable(invoice) else None
    receipt = receipt_for_source(invoice.tenant, invoice.id) if invoice.status == Status.PAID else None
    response = hosted_response(
        request,
        "invoices/hosted.html",
        invoice_document(invoice, with_transfer=False),
        panel=panel,
        problem=problem,
        pdf_url=reverse("hosted-invoice-pdf", args=[invoice.page_id]),
        receipt_url=hosted_receipt_url(receipt) if receipt else None,
    )
    if panel and panel.content_security_policy:
        response["Content-Security-Policy"] = panel.content_security_policy
    return response


@require_safe
@limit_visits
def pdf(request: HttpRequest, invoice_id: str) -> HttpResponse:
    return pdf_response(invoice_document(issued_invoice(invoice_id)))


def issued_invoice(invoice_id: str) -> Invoice:
    if invoice := invoice_at(invoice_id):
        return invoice
    raise Http404
