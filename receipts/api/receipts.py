from typing import Literal

from django.http import HttpResponse
from pydantic import Field

from plugipay.api.endpoints import Call, Pending, Router
from plugipay.api.fields import ObjectId, TimeFilter
from plugipay.api.paging import Page, PageQuery, paginate
from plugipay.core.db.filters import filter_given
from plugipay.documents import downloads
from plugipay.mail.api import SENDS_MAIL, Recipient
from receipts.models import RECEIPT_DATES, Receipt
from receipts.selectors import live_receipts, receipt_document
from receipts.services.send import send_receipt
from receipts.shapes import ReceiptObject, ReceiptSummary, receipt_object, receipt_summary

router = Router("Receipts", resource="checkout")
storlaunch_router = Router("Storlaunch view", resource="checkout")

EMAIL_SCOPES = ("plugipay:checkout:read", "plugipay:checkout:write")


class ReceiptQuery(PageQuery):
    source_type: Literal["invoice", "checkout_session"] | None = None
    source_id: ObjectId | None = None
    customer_id: ObjectId | None = None
    issued_after: TimeFilter | None = Field(None, description="Inclusive.")
    issued_before: TimeFilter | None = Field(None, description="Inclusive.")


@storlaunch_router.route("GET", "/payment/receipts")
@router.route("GET", "/receipts")
def list_receipts(call: Call, query: ReceiptQuery) -> Page[ReceiptSummary]:
    """List receipts.

    A receipt is issued by itself when its source is paid. Void ones are left out.
    """
    receipts = filter_given(
        live_receipts(call.tenant).defer("snapshot"),
        source_type=query.source_type,
        source_id=query.source_id,
        customer_id=query.customer_id,
    ).filter(RECEIPT_DATES.between(call.tenant, query.issued_after, query.issued_before))
    return paginate(call.tenant, receipts, query, receipt_summary)


@storlaunch_router.route("GET", "/payment/receipts/{receipt_id}")
@router.route("GET", "/receipts/{receipt_id}")
def retrieve(call: Call, receipt_id: str) -> ReceiptObject:
    """Retrieve a receipt."""
    return receipt_object(Receipt.find(call.tenant, receipt_id))


@storlaunch_router.route("GET", "/payment/receipts/{receipt_id}/pdf", produces=(downloads.PDF,))
@router.route("GET", "/receipts/{receipt_id}/receipt.pdf", produces=(downloads.PDF,))
def pdf(call: Call, receipt_id: str) -> HttpResponse:
    """Download a receipt's PDF."""
    return downloads.pdf_response(receipt_document(Receipt.find(call.tenant, receipt_id)))


@storlaunch_router.route("GET", "/payment/receipts/{receipt_id}/html", produces=(downloads.HTML,))
@router.route("GET", "/receipts/{receipt_id}/receipt.html", produces=(downloads.HTML,))
def html(call: Call, receipt_id: str) -> HttpResponse:
    """Render a receipt as HTML."""
    return downloads.html_response(receipt_document(Receipt.find(call.tenant, receipt_id)))


@storlaunch_router.route("GET", "/payment/receipts/{receipt_id}/escpos", produces=(downloads.ESCPOS,))
@router.route("GET", "/receipts/{receipt_id}/receipt.escpos", produces=(downloads.ESCPOS,))
def escpos(call: Call, receipt_id: str, query: downloads.PaperQuery) -> HttpResponse:
    """Render a receipt for a thermal printer."""
    return downloads.escpos_response(receipt_document(Receipt.find(call.tenant, receipt_id)), query)


@storlaunch_router.route("POST", "/payment/receipts/{receipt_id}/email", scopes=EMAIL_SCOPES, **SENDS_MAIL)
@router.route("POST", "/receipts/{receipt_id}/email", scopes=EMAIL_SCOPES, **SENDS_MAIL)
def email(call: Call, receipt_id: str, body: Recipient) -> Pending:
    """Email a receipt.

    Waits up to ten seconds for the mail server.
    """
    return Pending(send_receipt(call.tenant, receipt_id, to=body.to, awaited=True, actor=call.actor).id)
