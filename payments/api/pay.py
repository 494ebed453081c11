from rest_framework.decorators import action
from rest_framework.response import Response

from invoices.api.inputs import PayOptions
from invoices.models import Invoice
from invoices.services.pay import record_payment
from invoices.shapes import InvoiceObject, invoice_object
from payments.models.checkout import AttemptStatus
from payments.services.charge import request_charge
from payments.services.provider_calls import PROVIDER_ERROR, submit_attempt
from plugipay.api.idempotency import Pending
from plugipay.api.operations import operation
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.errors import ChargeDeclined, ProviderError
from plugipay.workspaces.tenancy import Tenant


def charge_outcome(tenant: Tenant, attempt_id: str) -> InvoiceObject:
    attempt = submit_attempt(tenant, attempt_id)
    if attempt.status == AttemptStatus.FAILED:
        reason = attempt.failure_message or attempt.failure_code
        if attempt.failure_code == PROVIDER_ERROR:
            raise ProviderError(f"Nothing was charged. {reason}")
        raise ChargeDeclined(
            f"The charge was declined: {reason}", details={"failureCode": attempt.failure_code}
        )
    return invoice_object(Invoice.find(tenant, str(attempt.session.invoice_id)))


class PayInvoiceViewSet(ApiViewSet):
    tag = "Invoices"
    resources = ("invoice",)
    lookup_url_kwarg = "invoice_id"

    @action(detail=True, methods=["post"])
    @operation(InvoiceObject, status=201, needs_idempotency_key=True, finish=charge_outcome)
    def pay(self, request: ApiRequest, invoice_id: str, body: PayOptions) -> Response | Pending:
        """Pay an invoice.

        Settles an open, past-due or written-off invoice, then issues and emails its receipt. When a charge's
        result is not known yet, the invoice comes back unpaid and settles once it is; paying again meanwhile
        charges nothing more.
        """
        if (body.mode or request.tenant.workspace.default_pay_mode) == "charge":
            body.refuse_payment_details()
            attempt = request_charge(request.tenant, invoice_id, actor=request.actor)
            if attempt:
                return Pending(attempt.id)
            return Response(invoice_object(Invoice.find(request.tenant, invoice_id)), status=201)
        invoice = record_payment(
            request.tenant,
            invoice_id,
            paid_at=body.paid_at,
            method=body.method,
            reference=body.reference,
            actor=request.actor,
        )
        return Response(invoice_object(invoice), status=201)
