from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import transaction

from invoices.models import INVOICE_DATES, NUMBER_PREFIX, NUMBER_SERIES, Invoice, InvoiceLine, Status
from invoices.running_totals import invoice_parts
from invoices.services.drafts import Draft, apply_draft, line_rows, require_own_subscription
from invoices.services.lifecycle import freeze
from invoices.services.pdf import render_invoice_pdf
from invoices.services.postings import post_issue
from invoices.shapes import invoice_object
from plugipay.core import times
from plugipay.core.counters import document_number, take_next
from plugipay.core.ids import new_id
from plugipay.core.models import Job
from plugipay.customers.models import Customer
from plugipay.documents.selectors import require_template
from plugipay.ledger.services.totals import add_to_totals
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit_all
from plugipay.workspaces.models import AuditEntry
from plugipay.workspaces.services.audit import audit_entry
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
    require_own_subscription(tenant, draft)
    if issue:
        freeze(invoice)

    # The counter holds up the workspace's other creates, so it comes as late as it can.
    _number(invoice, take_next(tenant.series(NUMBER_SERIES)))
    invoice.issued_at = invoice.created_at if issue else None
    _insert(tenant, [invoice])
    invoice.listed_lines = InvoiceLine.unscoped.bulk_create(line_rows(invoice, draft.lines))

    steps = {"invoice.created": EventType.INVOICE_CREATED}
    if issue:
        steps["invoice.finalized"] = EventType.INVOICE_FINALIZED
        post_issue(invoice)
    shape = invoice_object(invoice)
    emit_all(tenant, [(event_type, shape) for event_type in steps.values()])
    AuditEntry.unscoped.bulk_create([audit_entry(tenant, actor, action, invoice.id) for action in steps])
    render_invoice_pdf.enqueue(invoice.id, is_test=invoice.is_test)
    return invoice


@transaction.atomic
def create_drafts(
    tenant: Tenant, drafts: Sequence[Draft], *, actor: Actor | str, first_pdf_at: datetime
) -> list[Invoice]:
    """`create_invoice` for many drafts, in a few queries. The caller has found and locked their customers."""
    invoices = []
    for sequence, draft in enumerate(drafts, take_next(tenant.series(NUMBER_SERIES), len(drafts))):
        invoice = Invoice.new(tenant, id=new_id("inv"), status=Status.DRAFT, customer_id=draft.customer_id)
        apply_draft(invoice, draft)
        _number(invoice, sequence)
        invoice.listed_lines = line_rows(invoice, draft.lines)
        invoices.append(invoice)
    _insert(tenant, invoices)
    InvoiceLine.unscoped.bulk_create([line for invoice in invoices for line in invoice.listed_lines])
    emit_all(tenant, [(EventType.INVOICE_CREATED, invoice_object(invoice)) for invoice in invoices])
    AuditEntry.unscoped.bulk_create(
        [audit_entry(tenant, actor, "invoice.created", invoice.id) for invoice in invoices]
    )
    Job.objects.bulk_create(
        [
            render_invoice_pdf.unsaved(
                invoice.id, is_test=invoice.is_test, run_at=first_pdf_at + place * PDF_SPACING
            )
            for place, invoice in enumerate(invoices)
        ]
    )
    return invoices


def _insert(tenant: Tenant, invoices: Sequence[Invoice]) -> None:
    """They are in order, and the counter's lock means that every earlier number is committed."""
    if invoices:
        Invoice.unscoped.bulk_create(invoices)
        INVOICE_DATES.add(tenant, invoices[0].sequence, invoices[-1].sequence)
        add_to_totals(tenant, (part for invoice in invoices for part in invoice_parts(invoice)))


def _number(invoice: Invoice, sequence: int) -> None:
    invoice.sequence = sequence
    invoice.created_at = invoice.updated_at = times.now()
    invoice.number = document_number(NUMBER_PREFIX, invoice.created_at, sequence)
