"""Short-lived links to an invoice's PDF, which work without a key and for drafts too."""

from datetime import timedelta

from django.core import signing
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from invoices.models import Invoice
from invoices.selectors import invoice_document
from plugipay.core.links import public_url
from plugipay.documents.downloads import pdf_response
from plugipay.http.visit_limit import limit_visits

LIFETIME = timedelta(minutes=5)
SALT = "invoices.signed_pdf"


def signed_pdf_url(invoice: Invoice) -> str:
    token = signing.dumps(_signed_values(invoice), salt=SALT)
    return public_url(reverse("signed-invoice-pdf", args=[token]))


def _signed_values(invoice: Invoice) -> list[object]:
    # By number, not id: a link found in a log after it expires must not open the hosted page.
    values: list[object] = [invoice.workspace_id, invoice.mode, invoice.sequence]
    # The PDF prints the invoice's link, so replacing that ends this one too.
    return [*values, invoice.link_replaced_at.isoformat()] if invoice.link_replaced_at else values


@require_safe
@limit_visits
def signed_pdf(request: HttpRequest, token: str) -> HttpResponse:
    try:
        values = signing.loads(token, salt=SALT, max_age=LIFETIME)
    except signing.SignatureExpired:
        return render(request, "410.html", status=410)
    except signing.BadSignature:
        raise Http404 from None
    workspace_id, mode, sequence = values[:3]
    invoice = Invoice.unscoped.get(workspace=workspace_id, mode=mode, sequence=sequence)
    if values != _signed_values(invoice):
        return render(request, "410.html", status=410)
    return pdf_response(invoice_document(invoice))
