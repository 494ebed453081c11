from invoices.api.inputs import PayOptions
from invoices.models import Invoice
from invoices.services.pay import record_payment
from invoices.shapes import InvoiceObject, invoice_object
from payments.models.checkout import AttemptStatus
from payments.services.charge import request_charge
from payments.services.provider_calls import PROVIDER_ERROR, submit_attempt
from plugipay.api.endpoints import Call, Pending, Router
from plugipay.core.errors import ChargeDeclined, ProviderError

router = Router("Invoices", resource="invoice")


def charge_outcome(call: Call, attempt_id: str) -> InvoiceObject:
    attempt = submit_attempt(call.tenant, attempt_id)
    if attempt.status == AttemptStatus.FAILED:
        reason = attempt.failure_message or attempt.failure_code
        if attempt.failure_code == PROVIDER_ERROR:
            raise ProviderError(f"Nothing was charged. {reason}")
        raise ChargeDeclined(
            f"The charge was declined: {reason}", details={"failureCode": attempt.failure_code}
        )
    return invoice_object(Invoice.find(call.tenant, str(attempt.session.invoice_id)))


@router.route(
    "POST", "/invoices/{invoice_id}/pay", status=201, needs_idempotency_key=True, finish=charge_outcome
)
def pay(call: Call, invoice_id: str, body: PayOptions) -> InvoiceObject | Pending:
    """Pay an invoice.

    Settles an open, past-due or written-off invoice, then issues and emails its receipt. When a charge's
    result is not known yet, the invoice comes back unpaid and settles once it is; paying again meanwhile
    charges nothing more.
    """
    if (body.mode or call.tenant.workspace.default_pay_mode) == "charge":
        body.refuse_payment_details()
        attempt = request_charge(call.tenant, invoice_id, actor=call.actor)
        return Pending(attempt.id) if attempt else invoice_object(Invoice.find(call.tenant, invoice_id))
    return invoice_object(
        record_payment(
            call.tenant,
            invoice_id,
            paid_at=body.paid_at,
            method=body.method,
            reference=body.reference,
            actor=call.actor,
        )
    )
