from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe

from payments.models import Refund
from payments.selectors import refund_document, refund_path
from plugipay.documents.downloads import pdf_response
from plugipay.http.visit_limit import limit_visits


@require_safe
@limit_visits
def receipt(request: HttpRequest, refund_id: str, page_id: str = "") -> HttpResponse:
    refund = get_object_or_404(Refund.unscoped, pk=refund_id, status=Refund.Status.SUCCEEDED)
    if not constant_time_compare(request.path, refund_path(refund)):
        raise Http404
    return pdf_response(refund_document(refund))
