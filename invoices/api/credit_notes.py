from typing import Annotated

from django.http import HttpResponse
from pydantic import Field, StrictBool
from rest_framework.decorators import action
from rest_framework.response import Response

from invoices.models import CreditNote, Invoice
from invoices.selectors import credit_note_document
from invoices.services.credit import issue_credit_note, send_credit_note
from invoices.shapes import CreditNoteObject, credit_note_object
from plugipay.api.fields import PositiveAmount, Text
from plugipay.api.idempotency import Pending
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.paging import Page, PageQuery
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.documents import downloads
from plugipay.mail.api import SENDS_MAIL, Recipient


class NewCreditNote(Body):
    amount: PositiveAmount = Field(description="At most what is due, with its tax inside it.")
    reason: Annotated[str, Text(255, required=True)]
    email: StrictBool = Field(True, description="Email it to the customer.")


class InvoiceCreditNoteViewSet(ApiViewSet):
    tag = "Credit notes"
    resources = ("invoice",)
    lookup_url_kwarg = "invoice_id"

    @action(detail=True, methods=["post"], url_path="credit-notes")
    @operation(CreditNoteObject, status=201)
    def issue(self, request: ApiRequest, invoice_id: str, body: NewCreditNote) -> Response:
        """Issue a credit note.

        Lowers what is due on an open or past-due invoice. One credited in full ends `void`; one settled by
        money and credit ends `paid`, with a receipt for the money.
        """
        note = issue_credit_note(request.tenant, invoice_id, **body.model_dump(), actor=request.actor)
        return Response(credit_note_object(note), status=201)

    @issue.mapping.get
    @operation(Page[CreditNoteObject])
    def list_for_invoice(self, request: ApiRequest, invoice_id: str) -> Response:
        """List an invoice's credit notes."""
        notes = Invoice.find(request.tenant, invoice_id).credit_notes.order_by("sequence")
        return Response(Page.whole(map(credit_note_object, notes)))


class CreditNoteViewSet(ApiViewSet):
    tag = "Credit notes"
    resources = ("invoice",)
    lookup_url_kwarg = "credit_note_id"

    @operation(Page[CreditNoteObject])
    def list(self, request: ApiRequest, query: PageQuery) -> Response:
        """List credit notes."""
        page = self.paginate_queryset(CreditNote.within(request.tenant).defer("snapshot"))
        return self.get_paginated_response([credit_note_object(row) for row in page])

    @operation(CreditNoteObject)
    def retrieve(self, request: ApiRequest, credit_note_id: str) -> Response:
        """Retrieve a credit note."""
        return Response(credit_note_object(CreditNote.find(request.tenant, credit_note_id)))

    @action(detail=True, url_path="credit-note.pdf")
    @operation(produces=(downloads.PDF,))
    def pdf(self, request: ApiRequest, credit_note_id: str) -> HttpResponse:
        """Download a credit note's PDF."""
        return downloads.pdf_response(credit_note_document(CreditNote.find(request.tenant, credit_note_id)))

    @action(detail=True, methods=["post"])
    @operation(**SENDS_MAIL)
    def email(self, request: ApiRequest, credit_note_id: str, body: Recipient) -> Pending:
        """Email a credit note."""
        return Pending(
            send_credit_note(request.tenant, credit_note_id, to=body.to, awaited=True, actor=request.actor).id
        )
