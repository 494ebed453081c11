from django.db import transaction

from invoices.models import NUMBER_PREFIX, NUMBER_SERIES, Invoice, InvoiceLine, Status
from invoices.services.drafts import Draft, apply_draft, line_rows
from invoices.services.lifecycle import freeze
from invoices.services.pdf import render_invoice_pdf
from invoices.services.postings import post_issue
from invoices.shapes import invoice_object
from plugipay.core import times
from plugipay.core.counters import document_number, take_next
from plugipay.core.ids import new_id
from plugipay.customers.models import Customer
from plugipay.documents.selectors import require_template
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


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
    invoice.sequence = take_next(tenant.series(NUMBER_SERIES))
    invoice.created_at = invoice.updated_at = times.now()
    invoice.issued_at = invoice.created_at if issue else None
    invoice.number = document_number(NUMBER_PREFIX, invoice.created_at, invoice.sequence)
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
