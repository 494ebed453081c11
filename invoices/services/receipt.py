from django.db.models import F

from invoices.models import Invoice
from invoices.selectors import invoice_document
from plugipay.workspaces.tenancy import Actor
from receipts.models import Receipt
from receipts.services.issue import Sale, issue_receipt


def issue_invoice_receipt(invoice: Invoice, *, email: bool = True, actor: Actor) -> Receipt:
    """For a paid invoice whose lock the caller holds."""
    document = invoice_document(invoice)
    payment = (
        invoice.payments.filter(reversed_at=None, excess__lt=F("amount")).order_by("created_at", "id").last()
    )
    sale = Sale(
        source_type=Receipt.SourceType.INVOICE,
        source_id=invoice.id,
        source_status=invoice.status,
        invoice_number=invoice.number,
        customer=invoice.customer,
        currency=invoice.currency,
        lines=document.lines,
        discount=document.discount,
        added_tax=document.added_tax,
        included_tax=document.included_tax,
        tax_rate=document.tax_rate,
        total=invoice.total,
        paid_at=invoice.paid_at or invoice.updated_at,
        method=payment.method if payment else None,
        adapter=payment.adapter if payment else None,
        payment_reference=payment.reference if payment else None,
    )
    return issue_receipt(invoice.tenant, sale, actor=actor, email=email)
