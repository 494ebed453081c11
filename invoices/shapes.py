from invoices.models import CreditNote, Invoice, InvoiceLine, Payment
from invoices.selectors import hosted_invoice_url
from plugipay.core.ids import arn
from plugipay.core.shapes import Metadata, Shape, Timestamp
from plugipay.core.times import iso, iso_or_none


class InvoiceLineObject(Shape):
    id: str
    description: str
    quantity: int
    unitAmount: int
    amount: int
    priceId: str | None
    metadata: Metadata | None


class InvoiceObject(Shape):
    id: str
    arn: str
    accountId: str
    customerId: str
    subscriptionId: str | None
    periodStart: Timestamp | None
    periodEnd: Timestamp | None
    """For a subscription's invoice: where the next period starts."""
    templateId: str | None
    status: str
    """`draft`, `open`, `past_due`, `paid`, `void` or `uncollectible`."""
    number: str
    currency: str
    subtotal: int
    discount: int
    tax: int
    """The flat figure that was added. It stays 0 when PPN is contained in the prices."""
    taxExempt: bool
    total: int
    """`max(0, subtotal - discount + tax)`."""
    amountPaid: int
    amountCredited: int
    amountDue: int
    """`total - amountPaid - amountCredited`, and 0 once void."""
    amountRefunded: int
    chargeId: str | None
    """The provider's id for the payment that settled it."""
    dueAt: Timestamp | None
    issuedAt: Timestamp | None
    paidAt: Timestamp | None
    voidedAt: Timestamp | None
    hostedInvoiceUrl: str | None
    """The customer's page, once issued. Anyone with the link can read it."""
    collectionAttempts: int
    lines: list[InvoiceLineObject]
    metadata: Metadata | None
    """Your own keys, and `memo`."""
    createdAt: Timestamp
    updatedAt: Timestamp


class PaymentObject(Shape):
    id: str
    accountId: str
    invoiceId: str | None
    checkoutSessionId: str | None
    customerId: str | None
    chargeId: str
    amount: int
    excess: int
    """The part that was not due, and is held as customer credit."""
    amountRefunded: int
    currency: str
    adapter: str
    method: str | None
    reference: str | None
    paidAt: Timestamp
    reversedAt: Timestamp | None


class CreditNoteObject(Shape):
    id: str
    accountId: str
    invoiceId: str
    number: str
    amount: int
    taxAmount: int
    """The tax inside `amount`."""
    currency: str
    reason: str
    createdAt: Timestamp


def invoice_object(invoice: Invoice) -> InvoiceObject:
    return {
        "id": invoice.id,
        "arn": arn(invoice.workspace_id, "invoice", invoice.id),
        "accountId": invoice.workspace_id,
        "customerId": invoice.customer_id,
        "subscriptionId": invoice.subscription_id,
        "periodStart": iso_or_none(invoice.period_start),
        "periodEnd": iso_or_none(invoice.period_end),
        "templateId": invoice.template_id,
        "status": invoice.status,
        "number": invoice.number,
        "currency": invoice.currency,
        "subtotal": invoice.subtotal,
        "discount": invoice.discount,
        "tax": invoice.tax,
        "taxExempt": invoice.tax_exempt,
        "total": invoice.total,
        "amountPaid": invoice.amount_paid,
        "amountCredited": invoice.amount_credited,
        "amountDue": invoice.amount_due,
        "amountRefunded": invoice.amount_refunded,
        "chargeId": invoice.charge_id,
        "dueAt": iso_or_none(invoice.due_at),
        "issuedAt": iso_or_none(invoice.issued_at),
        "paidAt": iso_or_none(invoice.paid_at),
        "voidedAt": iso_or_none(invoice.voided_at),
        "hostedInvoiceUrl": hosted_invoice_url(invoice),
        "collectionAttempts": invoice.collection_attempts,
        "lines": [_line_object(line) for line in invoice.listed_lines],
        "metadata": invoice.metadata or None,
        "createdAt": iso(invoice.created_at),
        "updatedAt": iso(invoice.updated_at),
    }


def _line_object(line: InvoiceLine) -> InvoiceLineObject:
    return {
        "id": line.id,
        "description": line.description,
        "quantity": line.quantity,
        "unitAmount": line.unit_amount,
        "amount": line.amount,
        "priceId": line.price_id,
        "metadata": line.metadata,
    }


def payment_object(payment: Payment) -> PaymentObject:
    return {
        "id": payment.id,
        "accountId": payment.workspace_id,
        "invoiceId": payment.invoice_id,
        "checkoutSessionId": payment.session_id,
        "customerId": payment.customer_id,
        "chargeId": payment.charge_id,
        "amount": payment.amount,
        "excess": payment.excess,
        "amountRefunded": payment.amount_refunded,
        "currency": payment.currency,
        "adapter": payment.adapter,
        "method": payment.method,
        "reference": payment.reference,
        "paidAt": iso(payment.paid_at),
        "reversedAt": iso_or_none(payment.reversed_at),
    }


def credit_note_object(note: CreditNote) -> CreditNoteObject:
    return {
        "id": note.id,
        "accountId": note.workspace_id,
        "invoiceId": note.invoice_id,
        "number": note.number,
        "amount": note.amount,
        "taxAmount": note.contained_tax,
        "currency": note.currency,
        "reason": note.reason,
        "createdAt": iso(note.created_at),
    }
