from pydantic import Field
from rest_framework.decorators import action
from rest_framework.response import Response

from invoices.models import Invoice, Payment
from invoices.services.pay import record_payment
from invoices.shapes import InvoiceObject, PaymentObject, invoice_object, payment_object
from payments.services.undo_payment import undo_payment
from plugipay.api.fields import DayOrMoment, LineOfText, PositiveAmount
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.paging import Page
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.errors import NotFound
from plugipay.documents.methods import PaymentMethod


class NewPayment(Body):
    amount: PositiveAmount = Field(description="At most what is due.")
    paid_at: DayOrMoment | None = Field(None, description="When the money arrived. By default, now.")
    method: PaymentMethod | None = None
    reference: LineOfText = Field(None, description="The bank's reference, printed on the receipt.")


class InvoicePaymentViewSet(ApiViewSet):
    tag = "Invoices"
    resources = ("invoice",)
    lookup_url_kwarg = "invoice_id"

    @action(detail=True, methods=["post"], url_path="payments")
    @operation(InvoiceObject, status=201)
    def record(self, request: ApiRequest, invoice_id: str, body: NewPayment) -> Response:
        """Record a part payment.

        For money that arrived elsewhere. The receipt comes with the last payment, and lists them all. Send an
        `Idempotency-Key`: without one, a retry records the money twice.
        """
        invoice = record_payment(request.tenant, invoice_id, **body.given(), actor=request.actor)
        return Response(invoice_object(invoice), status=201)

    @record.mapping.get
    @operation(Page[PaymentObject])
    def list_payments(self, request: ApiRequest, invoice_id: str) -> Response:
        """List an invoice's payments."""
        payments = Invoice.find(request.tenant, invoice_id).payments.order_by("created_at", "id")
        return Response(Page.whole(map(payment_object, payments)))

    @action(detail=True, methods=["post"], url_path="payments/<id:payment_id>/reverse")
    @operation(InvoiceObject)
    def reverse(self, request: ApiRequest, invoice_id: str, payment_id: str) -> Response:
        """Reverse a payment that was recorded by mistake.

        New ledger rows undo it, the invoice is owed again, and its receipt is voided.
        """
        if Payment.find(request.tenant, payment_id).invoice_id != invoice_id:
            raise NotFound(f"Payment {payment_id} is not for this invoice.")
        undo_payment(request.tenant, payment_id, actor=request.actor)
        return Response(invoice_object(Invoice.find(request.tenant, invoice_id)))
