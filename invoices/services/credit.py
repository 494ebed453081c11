from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import CREDIT_NOTE_PREFIX, CREDIT_NOTE_SERIES, OUTSTANDING, CreditNote, Invoice, Status
from invoices.selectors import credit_note_document, invoice_document
from invoices.services.lifecycle import lock_invoice, require_within_due, save_change
from invoices.services.postings import post_credit_note, post_recovery, post_write_off
from invoices.services.receive import settle
from invoices.shapes import credit_note_object
from invoices.totals import tax_share
from plugipay.core import times
from plugipay.core.counters import document_number, take_next
from plugipay.core.errors import NoRecipient
from plugipay.core.ids import new_id
from plugipay.documents.data import CreditNoteDocument, Line
from plugipay.mail.models import Message
from plugipay.mail.services.queue import queue_document
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def issue_credit_note(
    tenant: Tenant, invoice_id: str, *, amount: int, reason: str, email: bool = True, actor: Actor
) -> CreditNote:
    """Take an amount off what is due. With nothing left, the invoice is paid if money came, else void."""
    invoice = lock_invoice(tenant, invoice_id, OUTSTANDING)
    return credit_invoice(invoice, amount=amount, reason=reason, email=email, actor=actor)


def credit_invoice(invoice: Invoice, *, amount: int, reason: str, email: bool, actor: Actor) -> CreditNote:
    """For a payable invoice whose lock the caller holds. What is left of a write-off stays written off."""
    require_within_due(invoice, amount)
    tenant, written_off = invoice.tenant, invoice.status == Status.UNCOLLECTIBLE
    if written_off:
        post_recovery(invoice)
    note = _write_note(invoice, amount, reason)
    invoice.amount_credited += amount
    invoice.tax_credited += note.contained_tax
    invoice.amount_due -= amount
    post_credit_note(note)
    emit(tenant, EventType.CREDIT_NOTE_CREATED, credit_note_object(note))
    if email and invoice.customer.email:
        queue_document(tenant, credit_note_document(note), to=invoice.customer.email, actor=actor)

    details = {"amount": amount, "number": note.number, "reason": reason, "creditNoteId": note.id}
    if invoice.amount_due:
        if written_off:
            post_write_off(invoice)
        save_change(invoice, "credited", EventType.INVOICE_UPDATED, actor, **details)
        return note
    audit(tenant, actor, "invoice.credited", invoice.id, **details)
    if invoice.amount_paid:
        settle(invoice, note.created_at, email_receipt=email, actor=actor)
    else:
        invoice.status, invoice.voided_at = Status.VOID, note.created_at
        save_change(invoice, "voided", EventType.INVOICE_VOIDED, actor)
    return note


@transaction.atomic
def send_credit_note(
    tenant: Tenant, credit_note_id: str, *, to: str | None = None, awaited: bool = False, actor: Actor
) -> Message:
    note = CreditNote.find(tenant, credit_note_id)
    to = to or note.invoice.customer.email
    if not to:
        raise NoRecipient(_("The customer has no email address. Give one to send to."), field="to")
    return queue_document(tenant, credit_note_document(note), to=to, actor=actor, awaited=awaited)


def _write_note(invoice: Invoice, amount: int, reason: str) -> CreditNote:
    credited = invoice_document(invoice, lines=[])
    sequence = take_next(invoice.tenant.series(CREDIT_NOTE_SERIES))
    now = times.now()
    document = CreditNoteDocument(
        id=new_id("cn"),
        number=document_number(CREDIT_NOTE_PREFIX, now, sequence),
        is_test=invoice.is_test,
        letterhead=credited.letterhead,
        currency=invoice.currency,
        lines=[Line(description=reason, quantity=1, unit_amount=amount, amount=amount)],
        included_tax=tax_share(invoice, amount),
        tax_rate=credited.tax_rate,
        total=amount,
        issued_at=now,
        invoice_number=invoice.number,
        amount_still_due=invoice.amount_due - amount,
    )
    return CreditNote.create(
        invoice.tenant,
        id=document.id,
        invoice=invoice,
        sequence=sequence,
        number=document.number,
        amount=amount,
        contained_tax=document.included_tax,
        currency=invoice.currency,
        reason=reason,
        snapshot=document.model_dump(mode="json"),
        created_at=now,
    )
