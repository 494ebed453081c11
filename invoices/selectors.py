from collections.abc import Sequence
from datetime import datetime

from django.db.models import Q, QuerySet

from invoices.hooks import transfer_details
from invoices.models import INVOICE_DATES, LINK_PREFIX, PAYABLE, CreditNote, Invoice
from plugipay.core.db.filters import filter_given
from plugipay.core.links import public_url
from plugipay.documents.data import CreditNoteDocument, InvoiceDocument, Letterhead, Line
from plugipay.documents.selectors import effective_config, letterhead_for
from plugipay.workspaces.tax import ContainedTax, contained_tax
from plugipay.workspaces.tenancy import Tenant


def filter_invoices(
    tenant: Tenant,
    *,
    statuses: Sequence[str] | None = None,
    customer_id: str | None = None,
    subscription_id: str | None = None,
    created_after: datetime | None = None,
    created_before: datetime | None = None,
) -> QuerySet[Invoice]:
    found = filter_given(
        Invoice.within(tenant), status__in=statuses, customer_id=customer_id, subscription_id=subscription_id
    )
    dated = INVOICE_DATES.between(tenant, created_after, created_before)
    return found.filter(dated) if dated else found


def each_status(statuses: Sequence[str] | None) -> list[Q]:
    """A list of statuses as `alternatives`, for paging."""
    return [Q(status=status) for status in dict.fromkeys(statuses or ())]


def invoice_at(page_id: str) -> Invoice | None:
    """On a public page knowing the link is the permission, so this crosses workspaces."""
    named = Q(link_token=page_id) if page_id.startswith(LINK_PREFIX) else Q(pk=page_id, link_token=None)
    return Invoice.unscoped.select_related("workspace").filter(named, issued_at__isnull=False).first()


def hosted_invoice_url(invoice: Invoice) -> str | None:
    """None until it is issued: the customer never sees a draft."""
    return public_url(f"/c/{invoice.page_id}") if invoice.issued_at else None


def is_payable(invoice: Invoice) -> bool:
    return invoice.status in PAYABLE and invoice.amount_due > 0


def current_letterhead(invoice: Invoice) -> Letterhead:
    config = effective_config(invoice.tenant, "invoice", invoice.template_id)
    return letterhead_for(invoice.workspace, invoice.customer, config)


def current_tax(invoice: Invoice) -> ContainedTax:
    return contained_tax(
        invoice.workspace,
        total=invoice.total,
        currency=invoice.currency,
        flat_tax=invoice.tax,
        exempt=invoice.tax_exempt,
    )


def invoice_document(
    invoice: Invoice, lines: Sequence[Line] | None = None, *, with_transfer: bool = True
) -> InvoiceDocument:
    """What the invoice prints now. A draft follows today's settings; anything else is frozen."""
    if invoice.letterhead is None:
        letterhead, tax = current_letterhead(invoice), current_tax(invoice)
    else:
        letterhead = Letterhead.model_validate(invoice.letterhead)
        tax = ContainedTax(invoice.contained_tax, invoice.tax_rate)
    if lines is None:
        lines = [Line.model_validate(line, from_attributes=True) for line in invoice.listed_lines]
    transfers = transfer_details(invoice) if with_transfer and is_payable(invoice) else []
    added_tax = tax.amount if invoice.tax else 0
    return InvoiceDocument(
        id=invoice.id,
        number=invoice.number,
        is_test=invoice.is_test,
        status=invoice.status,
        letterhead=letterhead,
        currency=invoice.currency,
        lines=list(lines),
        # Only as much of a discount as was used, so that the page adds up.
        discount=invoice.subtotal + added_tax - invoice.total,
        added_tax=added_tax,
        included_tax=0 if invoice.tax else tax.amount,
        tax_rate=None if tax.rate is None else tax.rate.normalize(),
        total=invoice.total,
        amount_paid=invoice.amount_paid,
        amount_credited=invoice.amount_credited,
        amount_due=invoice.amount_due,
        amount_refunded=invoice.amount_refunded,
        transfer=next(filter(None, transfers), None),
        created_at=invoice.created_at,
        issued_at=invoice.issued_at,
        due_at=invoice.due_at,
        paid_at=invoice.paid_at,
        voided_at=invoice.voided_at,
        memo=invoice.memo,
        public_url=hosted_invoice_url(invoice),
    )


def find_invoice_document(tenant: Tenant, invoice_id: str) -> InvoiceDocument:
    return invoice_document(Invoice.find(tenant, invoice_id))


def credit_note_document(note: CreditNote) -> CreditNoteDocument:
    """Its link is its invoice's page, which shows what is now due."""
    return CreditNoteDocument.model_validate(
        {**note.snapshot, "public_url": hosted_invoice_url(note.invoice)}
    )
