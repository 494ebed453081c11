from django.http import HttpResponse

from payments.models import CheckoutSession
from payments.models.checkout import SessionStatus
from plugipay.api.endpoints import Call, Pending, Router
from plugipay.core.errors import NotFound
from plugipay.core.shapes import Shape
from plugipay.documents import downloads
from plugipay.mail.api import SENDS_MAIL, Recipient
from receipts.models import Receipt
from receipts.selectors import hosted_receipt_url, receipt_document, receipt_for_source
from receipts.services.send import send_receipt
from receipts.shapes import ReceiptObject, receipt_object

router = Router("Checkout sessions", resource="checkout")


class ReceiptLink(Shape):
    id: str
    receiptId: str
    number: str
    url: str


@router.route("GET", "/checkout-sessions/{session_id}/receipt")
def receipt(call: Call, session_id: str) -> ReceiptObject:
    """Retrieve a completed session's receipt."""
    return receipt_object(_receipt(call, session_id))


@router.route("GET", "/checkout-sessions/{session_id}/receipt-link")
def receipt_link(call: Call, session_id: str) -> ReceiptLink:
    """Get the public link to a completed session's receipt."""
    found = _receipt(call, session_id)
    return {"id": found.id, "receiptId": found.id, "number": found.number, "url": hosted_receipt_url(found)}


@router.route("GET", "/checkout-sessions/{session_id}/receipt.pdf", produces=(downloads.PDF,))
def receipt_pdf(call: Call, session_id: str) -> HttpResponse:
    """Download a session's receipt as a PDF."""
    return downloads.pdf_response(receipt_document(_receipt(call, session_id)))


@router.route("GET", "/checkout-sessions/{session_id}/receipt.html", produces=(downloads.HTML,))
def receipt_html(call: Call, session_id: str) -> HttpResponse:
    """Render a session's receipt as HTML."""
    return downloads.html_response(receipt_document(_receipt(call, session_id)))


@router.route("GET", "/checkout-sessions/{session_id}/receipt.escpos", produces=(downloads.ESCPOS,))
def receipt_escpos(call: Call, session_id: str, query: downloads.PaperQuery) -> HttpResponse:
    """Render a session's receipt for a thermal printer."""
    return downloads.escpos_response(receipt_document(_receipt(call, session_id)), query)


@router.route("POST", "/checkout-sessions/{session_id}/receipt/email", **SENDS_MAIL)
def email_receipt(call: Call, session_id: str, body: Recipient) -> Pending:
    """Email a session's receipt."""
    message = send_receipt(
        call.tenant, _receipt(call, session_id).id, to=body.to, awaited=True, actor=call.actor
    )
    return Pending(message.id)


def receipt_of(session: CheckoutSession) -> Receipt:
    """For a session that paid an invoice, that is the invoice's receipt."""
    completed = session.status == SessionStatus.COMPLETED
    found = receipt_for_source(session.tenant, session.invoice_id or session.id) if completed else None
    if found is None:
        raise NotFound("This checkout session has no receipt, because it is not paid.")
    return found


def _receipt(call: Call, session_id: str) -> Receipt:
    return receipt_of(CheckoutSession.find(call.tenant, session_id))
