from invoices.models import Invoice
from invoices.selectors import invoice_document
from plugipay.documents.data import PaymentLine
from plugipay.workspaces.tenancy import Actor
from receipts.models import Receipt
from receipts.services.issue import Sale, issue_receipt


def issue_invoice_receipt(invoice: Invoice, *, email: bool = True, actor: Actor) -> Receipt:
    """For a paid invoice whose lock the caller holds. It is for the money, so credit notes come off it."""
    document = invoice_document(invoice)
    payments = [payment for payment in invoice.payments.order_by("paid_at", "created_at") if payment.applied]
    last = payments[-1] if payments else None
    # Tax that was added on top prints as what is left of it, and so the credit prints without its tax.
    added_tax_credited = invoice.tax_credited if document.added_tax else 0
    sale = Sale(
        source_type=Receipt.SourceType.INVOICE,
        source_id=invoice.id,
        source_status=invoice.status,
        invoice_number=invoice.number,
        customer=invoice.customer,
        currency=invoice.currency,
        lines=document.lines,
        discount=document.discount,
        credited=invoice.amount_credited - added_tax_credited,
        added_tax=document.added_tax - added_tax_credited,
        included_tax=document.included_tax and document.included_tax - invoice.tax_credited,
        tax_rate=document.tax_rate,
        total=invoice.amount_paid,
        paid_at=last.paid_at if last else invoice.updated_at,
        method=last.method if last else None,
        adapter=last.adapter if last else None,
        payment_reference=last.reference if last else None,
        payments=[
            PaymentLine(
                amount=each.applied, paid_at=each.paid_at, method=each.method, reference=each.reference
            )
            for each in payments
        ],
    )
    return issue_receipt(invoice.tenant, sale, actor=actor, email=email)
