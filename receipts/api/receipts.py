from typing import Literal

from django.http import HttpResponse
from pydantic import Field
from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.fields import ObjectId, TimeFilter
from plugipay.api.idempotency import Pending
from plugipay.api.operations import operation
from plugipay.api.paging import Page, PageQuery
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.db.filters import filter_given
from plugipay.documents import downloads
from plugipay.mail.api import SENDS_MAIL, Recipient
from receipts.models import Receipt
from receipts.selectors import live_receipts, receipt_document
from receipts.services.send import send_receipt
from receipts.shapes import ReceiptObject, ReceiptSummary, receipt_object, receipt_summary

EMAIL_SCOPES = ("plugipay:checkout:read", "plugipay:checkout:write")


class ReceiptQuery(PageQuery):
    source_type: Literal["invoice", "checkout_session"] | None = None
    source_id: ObjectId | None = None
    customer_id: ObjectId | None = None
    issued_after: TimeFilter | None = Field(None, description="Inclusive.")
    issued_before: TimeFilter | None = Field(None, description="Inclusive.")


class ReceiptViewSet(ApiViewSet):
    tag = "Receipts"
    resources = ("checkout",)
    lookup_url_kwarg = "receipt_id"

    @operation(Page[ReceiptSummary])
    def list(self, request: ApiRequest, query: ReceiptQuery) -> Response:
        """List receipts.

        A receipt is issued by itself when its source is paid. Void ones are left out.
        """
        receipts = filter_given(
            live_receipts(request.tenant).defer("snapshot"),
            source_type=query.source_type,
            source_id=query.source_id,
            customer_id=query.customer_id,
            issued_at__gte=query.issued_after,
            issued_at__lte=query.issued_before,
        )
        page = self.paginate_queryset(receipts)
        return self.get_paginated_response([receipt_summary(row) for row in page])

    @operation(ReceiptObject)
    def retrieve(self, request: ApiRequest, receipt_id: str) -> Response:
        """Retrieve a receipt."""
        return Response(receipt_object(Receipt.find(request.tenant, receipt_id)))

    @action(detail=True, url_path="receipt.pdf")
    @operation(produces=(downloads.PDF,))
    def pdf(self, request: ApiRequest, receipt_id: str) -> HttpResponse:
        """Download a receipt's PDF."""
        return downloads.pdf_response(receipt_document(Receipt.find(request.tenant, receipt_id)))

    @action(detail=True, url_path="receipt.html")
    @operation(produces=(downloads.HTML,))
    def html(self, request: ApiRequest, receipt_id: str) -> HttpResponse:
        """Render a receipt as HTML."""
        return downloads.html_response(receipt_document(Receipt.find(request.tenant, receipt_id)))

    @action(detail=True, url_path="receipt.escpos")
    @operation(produces=(downloads.ESCPOS,))
    def escpos(self, request: ApiRequest, receipt_id: str, query: downloads.PaperQuery) -> HttpResponse:
        """Render a receipt for a thermal printer."""
        return downloads.escpos_response(receipt_document(Receipt.find(request.tenant, receipt_id)), query)

    @action(detail=True, methods=["post"], required_scopes=EMAIL_SCOPES)
    @operation(**SENDS_MAIL)
    def email(self, request: ApiRequest, receipt_id: str, body: Recipient) -> Pending:
        """Email a receipt.

        Waits up to ten seconds for the mail server.
        """
        return Pending(
            send_receipt(request.tenant, receipt_id, to=body.to, awaited=True, actor=request.actor).id
        )
