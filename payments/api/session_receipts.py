from django.http import HttpResponse
from rest_framework.decorators import action
from rest_framework.response import Response

from payments.models import CheckoutSession
from payments.models.checkout import SessionStatus
from plugipay.api.idempotency import Pending
from plugipay.api.operations import operation
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.errors import NotFound
from plugipay.core.shapes import Shape
from plugipay.documents import downloads
from plugipay.mail.api import SENDS_MAIL, Recipient
from plugipay.workspaces.tenancy import Tenant
from receipts.models import Receipt
from receipts.selectors import hosted_receipt_url, receipt_document, receipt_for_source
from receipts.services.send import send_receipt
from receipts.shapes import ReceiptObject, receipt_object


class ReceiptLink(Shape):
    id: str
    receiptId: str
    number: str
    url: str


class SessionReceiptViewSet(ApiViewSet):
    tag = "Checkout sessions"
    resources = ("checkout",)
    lookup_url_kwarg = "session_id"

    @action(detail=True)
    @operation(ReceiptObject)
    def receipt(self, request: ApiRequest, session_id: str) -> Response:
        """Retrieve a completed session's receipt."""
        return Response(receipt_object(_receipt(request.tenant, session_id)))

    @action(detail=True, url_path="receipt-link")
    @operation(ReceiptLink)
    def receipt_link(self, request: ApiRequest, session_id: str) -> Response:
        """Get the public link to a completed session's receipt."""
        found = _receipt(request.tenant, session_id)
        return Response(
            ReceiptLink(id=found.id, receiptId=found.id, number=found.number, url=hosted_receipt_url(found))
        )

    @action(detail=True, url_path="receipt.pdf")
    @operation(produces=(downloads.PDF,))
    def receipt_pdf(self, request: ApiRequest, session_id: str) -> HttpResponse:
        """Download a session's receipt as a PDF."""
        return downloads.pdf_response(receipt_document(_receipt(request.tenant, session_id)))

    @action(detail=True, url_path="receipt.html")
    @operation(produces=(downloads.HTML,))
    def receipt_html(self, request: ApiRequest, session_id: str) -> HttpResponse:
        """Render a session's receipt as HTML."""
        return downloads.html_response(receipt_document(_receipt(request.tenant, session_id)))

    @action(detail=True, url_path="receipt.escpos")
    @operation(produces=(downloads.ESCPOS,))
    def receipt_escpos(
        self, request: ApiRequest, session_id: str, query: downloads.PaperQuery
    ) -> HttpResponse:
        """Render a session's receipt for a thermal printer."""
        return downloads.escpos_response(receipt_document(_receipt(request.tenant, session_id)), query)

    @action(detail=True, methods=["post"], url_path="receipt/email")
    @operation(**SENDS_MAIL)
    def email_receipt(self, request: ApiRequest, session_id: str, body: Recipient) -> Pending:
        """Email a session's receipt."""
        message = send_receipt(
            request.tenant,
            _receipt(request.tenant, session_id).id,
            to=body.to,
            awaited=True,
            actor=request.actor,
        )
        return Pending(message.id)


def receipt_of(session: CheckoutSession) -> Receipt:
    """For a session that paid an invoice, that is the invoice's receipt."""
    completed = session.status == SessionStatus.COMPLETED
    found = receipt_for_source(session.tenant, session.invoice_id or session.id) if completed else None
    if found is None:
        raise NotFound("This checkout session has no receipt, because it is not paid.")
    return found


def _receipt(tenant: Tenant, session_id: str) -> Receipt:
    return receipt_of(CheckoutSession.find(tenant, session_id))
