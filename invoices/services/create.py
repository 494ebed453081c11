from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import transaction

from invoices.models import NUMBER_PREFIX, NUMBER_SERIES, Invoice, InvoiceLine, Status
from invoices.services.drafts import Draft, apply_draft, line_rows
from invoices.services.lifecycle import freeze
from invoices.services.pdf import render_invoice_pdf
from invoices.services.postings import post_issue
from invoices.shapes import invoice_object
from plugipay.core import times
from plugipay.core.bulk import insert_all
from plugipay.core.counters import document_number, take_next
from plugipay.core.ids import new_id
from plugipay.customers.models import Customer
from plugipay.documents.selectors import require_template
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit, emit_for_each
from plugipay.workspaces.services.audit import audit, audit_entry
from plugipay.workspaces.tenancy import Actor, Tenant

# PDFs of drafts made in bulk fall due one by one, so that no other PDF waits behind them all.
PDF_SPACING = timedelta(seconds=1)


@transaction.atomic
def create_invoice(tenant: Tenant, draft: Draft, *, issue: bool = False, actor: Actor) -> Invoice:
    invoice = Invoice.new(tenant, id=new_id("inv"), status=Status.OPEN if issue else Status.DRAFT)
    apply_draft(invoice, draft)
    invoice.customer = Customer.find(tenant, draft.customer_id, lock=True, field="customerId")
    if draft.template_id:
        require_template(tenant, "invoice", draft.template_id)
    if issue:
        freeze(invoice)

    # The counter holds up the workspace's other creates, so it comes as late as it can.
    _number(invoice, take_next(tenant.series(NUMBER_SERIES)))
    invoice.issued_at = invoice.created_at if issue else None
    invoice.save(force_insert=True)
    lines = InvoiceLine.unscoped.bulk_create(line_rows(invoice, draft.lines))

    shape = invoice_object(invoice, lines)
    emit(tenant, EventType.INVOICE_CREATED, shape)
    audit(tenant, actor, "invoice.created", invoice.id)
    if issue:
        post_issue(invoice)
        emit(tenant, EventType.INVOICE_FINALIZED, shape)
        audit(tenant, actor, "invoice.finalized", invoice.id)
    render_invoice_pdf.enqueue(invoice.id)
    return invoice


@transaction.atomic
def create_drafts(
    tenant: Tenant, drafts: Sequence[Draft], *, actor: Actor | str, first_pdf_at: datetime
) -> list[Invoice]:
    """`create_invoice` for many drafts, in a few queries. The caller has found and locked their customers."""
    invoices, lines, shapes = [], [], []
    for sequence, draft in enumerate(drafts, take_next(tenant.series(NUMBER_SERIES), len(drafts))):
        invoice = Invoice.new(tenant, id=new_id("inv"), status=Status.DRAFT, customer_id=draft.customer_id)
        apply_draft(invoice, draft)
        _number(invoice, sequence)
        own_lines = line_rows(invoice, draft.lines)
        invoices.append(invoice)
        lines += own_lines
        shapes.append(invoice_object(invoice, own_lines))
    insert_all(invoices)
    insert_all(lines)
    emit_for_each(tenant, EventType.INVOICE_CREATED, shapes)
    insert_all([audit_entry(tenant, actor, "invoice.created", invoice.id) for invoice in invoices])
    insert_all(
        [
            render_invoice_pdf.unsaved(invoice.id, run_at=first_pdf_at + place * PDF_SPACING)
            for place, invoice in enumerate(invoices)
        ]
    )
    return invoices


def _number(invoice: Invoice, sequence: int) -> None:
    invoice.sequence = sequence
    invoice.created_at = invoice.updated_at = times.now()
    invoice.number = document_number(NUMBER_PREFIX, invoice.created_at, sequence)
