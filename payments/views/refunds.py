from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from payments.models import Refund
from payments.selectors import refund_document
from plugipay.documents.downloads import pdf_response


@require_safe
def receipt(request: HttpRequest, refund_id: str) -> HttpResponse:
    refund = get_object_or_404(Refund.unscoped, pk=refund_id, status=Refund.Status.SUCCEEDED)
    return pdf_response(refund_document(refund))
