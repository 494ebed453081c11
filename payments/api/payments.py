from pydantic import Field

from invoices.models import Invoice, Payment
from invoices.services.pay import record_payment
from invoices.shapes import InvoiceObject, PaymentObject, invoice_object, payment_object
from payments.services.undo_payment import undo_payment
from plugipay.api.endpoints import Call, Router
from plugipay.api.fields import DayOrMoment, LineOfText, PositiveAmount
from plugipay.api.inputs import Body
from plugipay.api.paging import Page
from plugipay.core.errors import NotFound
from plugipay.documents.methods import PaymentMethod

router = Router("Invoices", resource="invoice")


class NewPayment(Body):
    amount: PositiveAmount = Field(description="At most what is due.")
    paid_at: DayOrMoment | None = Field(None, description="When the money arrived. By default, now.")
    method: PaymentMethod | None = None
    reference: LineOfText = Field(None, description="The bank's reference, printed on the receipt.")


@router.route("POST", "/invoices/{invoice_id}/payments", status=201)
def record(call: Call, invoice_id: str, body: NewPayment) -> InvoiceObject:
    """Record a part payment.

    For money that arrived elsewhere. The receipt comes with the last payment, and lists them all. Send an
    `Idempotency-Key`: without one, a retry records the money twice.
    """
    return invoice_object(record_payment(call.tenant, invoice_id, **body.given(), actor=call.actor))


@router.route("GET", "/invoices/{invoice_id}/payments")
def list_payments(call: Call, invoice_id: str) -> Page[PaymentObject]:
    """List an invoice's payments."""
    payments = Invoice.find(call.tenant, invoice_id).payments.order_by("created_at", "id")
    return Page.whole(map(payment_object, payments))


@router.route("POST", "/invoices/{invoice_id}/payments/{payment_id}/reverse")
def reverse(call: Call, invoice_id: str, payment_id: str) -> InvoiceObject:
    """Reverse a payment that was recorded by mistake.

    New ledger rows undo it, the invoice is owed again, and its receipt is voided.
    """
    if Payment.find(call.tenant, payment_id).invoice_id != invoice_id:
        raise NotFound(f"Payment {payment_id} is not for this invoice.")
    undo_payment(call.tenant, payment_id, actor=call.actor)
    return invoice_object(Invoice.find(call.tenant, invoice_id))
