from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_safe

from plugipay.documents.data import ReceiptDocument
from plugipay.documents.downloads import hosted_response, pdf_response
from plugipay.http.public_pages import secret_url
from plugipay.http.visit_limit import limit_visits
from receipts.models import Receipt
from receipts.selectors import receipt_document


@require_safe
@secret_url
@limit_visits
def page(request: HttpRequest, receipt_id: str) -> HttpResponse:
    pdf_url = reverse("hosted-receipt-pdf", args=[receipt_id])
    return hosted_response(request, "receipts/hosted.html", _document(receipt_id), pdf_url=pdf_url)


@require_safe
@limit_visits
def pdf(request: HttpRequest, receipt_id: str) -> HttpResponse:
    return pdf_response(_document(receipt_id))


def _document(receipt_id: str) -> ReceiptDocument:
    return receipt_document(get_object_or_404(Receipt.unscoped, pk=receipt_id))
