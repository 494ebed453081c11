from typing import Annotated

from django.http import HttpResponse
from pydantic import Field, StrictBool

from invoices.models import CreditNote, Invoice
from invoices.selectors import credit_note_document
from invoices.services.credit import issue_credit_note, send_credit_note
from invoices.shapes import CreditNoteObject, credit_note_object
from plugipay.api.endpoints import Call, Pending, Router
from plugipay.api.fields import PositiveAmount, Text
from plugipay.api.inputs import Body
from plugipay.api.paging import Page, PageQuery, paginate
from plugipay.documents import downloads
from plugipay.mail.api import SENDS_MAIL, Recipient

router = Router("Credit notes", resource="invoice")


class NewCreditNote(Body):
    amount: PositiveAmount = Field(description="At most what is due, with its tax inside it.")
    reason: Annotated[str, Text(255, required=True)]
    email: StrictBool = Field(True, description="Email it to the customer.")


@router.route("POST", "/invoices/{invoice_id}/credit-notes", status=201)
def create(call: Call, invoice_id: str, body: NewCreditNote) -> CreditNoteObject:
    """Issue a credit note.

    Lowers what is due on an open or past-due invoice. One credited in full ends `void`; one settled by money
    and credit ends `paid`, with a receipt for the money.
    """
    return credit_note_object(
        issue_credit_note(call.tenant, invoice_id, **body.model_dump(), actor=call.actor)
    )


@router.route("GET", "/invoices/{invoice_id}/credit-notes")
def list_for_invoice(call: Call, invoice_id: str) -> Page[CreditNoteObject]:
    """List an invoice's credit notes."""
    notes = Invoice.find(call.tenant, invoice_id).credit_notes.order_by("sequence")
    return Page.whole(map(credit_note_object, notes))


@router.route("GET", "/credit-notes")
def list_credit_notes(call: Call, query: PageQuery) -> Page[CreditNoteObject]:
    """List credit notes."""
    return paginate(call.tenant, CreditNote.within(call.tenant).defer("snapshot"), query, credit_note_object)


@router.route("GET", "/credit-notes/{credit_note_id}")
def retrieve(call: Call, credit_note_id: str) -> CreditNoteObject:
    """Retrieve a credit note."""
    return credit_note_object(CreditNote.find(call.tenant, credit_note_id))


@router.route("GET", "/credit-notes/{credit_note_id}/credit-note.pdf", produces=(downloads.PDF,))
def pdf(call: Call, credit_note_id: str) -> HttpResponse:
    """Download a credit note's PDF."""
    return downloads.pdf_response(credit_note_document(CreditNote.find(call.tenant, credit_note_id)))


@router.route("POST", "/credit-notes/{credit_note_id}/email", **SENDS_MAIL)
def email(call: Call, credit_note_id: str, body: Recipient) -> Pending:
    """Email a credit note."""
    return Pending(
        send_credit_note(call.tenant, credit_note_id, to=body.to, awaited=True, actor=call.actor).id
    )
