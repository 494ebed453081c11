from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_safe

from invoices.hooks import payment_panels
from invoices.models import Invoice, Status
from invoices.selectors import invoice_document, is_payable
from invoices.services.note_view import note_view
from invoices.views.visitors import is_customer_visit
from plugipay.core.public_pages import secret_url
from plugipay.documents.downloads import hosted_response, pdf_response
from receipts.selectors import hosted_receipt_url, receipt_for_source


@require_safe
@secret_url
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
        pdf_url=reverse("hosted-invoice-pdf", args=[invoice.id]),
        receipt_url=hosted_receipt_url(receipt) if receipt else None,
    )
    if panel and panel.content_security_policy:
        response["Content-Security-Policy"] = panel.content_security_policy
    return response


@require_safe
def pdf(request: HttpRequest, invoice_id: str) -> HttpResponse:
    return pdf_response(invoice_document(issued_invoice(invoice_id)))


def issued_invoice(invoice_id: str) -> Invoice:
    """Knowing the id is the permission, so this lookup crosses workspaces."""
    return get_object_or_404(
        Invoice.unscoped.select_related("workspace"), pk=invoice_id, issued_at__isnull=False
    )
