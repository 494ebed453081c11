"""What a draft would print, before it is saved."""

from dataclasses import replace

from invoices.models import NUMBER_PREFIX, Invoice, Status
from invoices.selectors import invoice_document
from invoices.services.drafts import Draft, apply_draft
from invoices.totals import NewLine
from plugipay.core import times
from plugipay.customers.models import Customer
from plugipay.documents.data import InvoiceDocument, Line
from plugipay.workspaces.tenancy import Tenant


def preview_document(
    tenant: Tenant, draft: Draft, customer: Customer | None, saved: Invoice | None = None
) -> InvoiceDocument:
    """The draft may still lack lines or a customer. `saved` is the invoice that it would replace."""
    invoice = Invoice.new(
        tenant,
        id=saved.id if saved else "",
        number=saved.number if saved else f"{NUMBER_PREFIX}-…",
        created_at=saved.created_at if saved else times.now(),
        status=Status.DRAFT,
        customer=customer or Customer.new(tenant, name="…"),
    )
    apply_draft(invoice, replace(draft, lines=draft.lines or [NewLine("", 1, 0)]))
    return invoice_document(
        invoice, [Line.model_validate(line, from_attributes=True) for line in draft.lines]
    )
