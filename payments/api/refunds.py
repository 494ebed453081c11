from typing import Annotated, Literal

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from pydantic import Field
from rest_framework.decorators import action
from rest_framework.response import Response

from invoices.models import Invoice, Payment
from payments.models import CheckoutSession, Refund
from payments.selectors import payments_named, refund_document, refundable
from payments.services.request_refund import request_refund
from payments.services.submit_refund import submit_refund
from payments.shapes import RefundObject, refund_object
from plugipay.api.fields import MetadataInput, ObjectId, PositiveAmount, any_of
from plugipay.api.idempotency import Pending
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.paging import Page, PageQuery
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.db.filters import filter_given
from plugipay.core.errors import Conflict, InvalidInput, NotFound
from plugipay.documents import downloads
from plugipay.workspaces.tenancy import Tenant


class NewRefund(Body):
    charge_id: ObjectId | None = Field(None, description="The payment to refund; or give its source.")
    source_type: Literal["invoice", "checkout_session"] | None = None
    source_id: ObjectId | None = None
    amount: PositiveAmount | None = Field(None, description="By default, all that is left.")
    reason: Literal["requested_by_customer", "duplicate", "fraudulent", "other"] = "requested_by_customer"
    mode: Literal["provider", "record"] = Field(
        "provider", description="`record` books a refund that you made by hand, and moves no money."
    )
    metadata: MetadataInput | None = None


class RefundQuery(PageQuery):
    status: Annotated[list[str] | None, any_of(Refund.Status.values)] = Field(
        None, description="One or more, with commas."
    )
    charge_id: ObjectId | None = None
    source_id: ObjectId | None = None


def refund_outcome(tenant: Tenant, refund_id: str) -> RefundObject:
    return refund_object(submit_refund(tenant, refund_id))


class RefundViewSet(ApiViewSet):
    tag = "Refunds"
    resources = ("refund",)
    lookup_url_kwarg = "refund_id"
    ordering = "id"

    @operation(RefundObject, status=201, finish=refund_outcome)
    def create(self, request: ApiRequest, body: NewRefund) -> Pending:
        """Refund a payment.

        Read the refund's `status`: the provider may refuse it, or finish it later. Where the provider cannot
        refund that method, the answer is 409: send the money yourself, then use `mode: record`. A payment
        that came through no provider is always refunded by hand.
        """
        refund = request_refund(
            request.tenant,
            _payment_meant(request.tenant, body).id,
            amount=body.amount,
            reason=body.reason,
            by_hand=body.mode == "record",
            metadata=body.metadata,
            actor=request.actor,
        )
        return Pending(refund.id)

    @operation(Page[RefundObject])
    def list(self, request: ApiRequest, query: RefundQuery) -> Response:
        """List refunds."""
        refunds = filter_given(
            Refund.within(request.tenant).select_related("payment").defer("snapshot"),
            status__in=query.status,
            payment__in=payments_named(request.tenant, query.charge_id) if query.charge_id else None,
        )
        if query.source_id:
            refunds = refunds.filter(
                Q(payment__invoice=query.source_id) | Q(payment__session_id=query.source_id)
            )
        page = self.paginate_queryset(refunds)
        return self.get_paginated_response([refund_object(row) for row in page])

    @operation(RefundObject)
    def retrieve(self, request: ApiRequest, refund_id: str) -> Response:
        """Retrieve a refund."""
        return Response(refund_object(Refund.find(request.tenant, refund_id)))

    @action(detail=True, url_path="receipt.pdf")
    @operation(produces=(downloads.PDF,))
    def receipt_pdf(self, request: ApiRequest, refund_id: str) -> HttpResponse:
        """Download a refund's receipt."""
        return downloads.pdf_response(refund_document(Refund.find(request.tenant, refund_id)))


def _payment_meant(tenant: Tenant, body: NewRefund) -> Payment:
    """A source means the payment that paid it, not a second one that arrived on top."""
    payments = list(_candidates(tenant, body).order_by("id"))
    paying = [payment for payment in payments if payment.applied] or payments
    unrefunded = [payment for payment in paying if refundable(payment)] or paying[:1]
    if len(unrefunded) > 1:
        ids = [payment.id for payment in unrefunded]
        message = "chargeId: There are several payments. Say which one to refund."
        raise InvalidInput(message, field="chargeId", details={"chargeIds": ids})
    return unrefunded[0]


def _candidates(tenant: Tenant, body: NewRefund) -> QuerySet[Payment]:
    if bool(body.charge_id) == bool(body.source_id) or bool(body.source_id) != bool(body.source_type):
        raise InvalidInput("Give either `chargeId`, or `sourceType` with `sourceId`.", field="sourceId")
    if body.charge_id:
        payments = payments_named(tenant, body.charge_id)
        if not payments.exists():
            raise NotFound(f"No payment has the id {body.charge_id}.", field="chargeId")
        return payments
    model = Invoice if body.source_type == "invoice" else CheckoutSession
    source = model.find(tenant, str(body.source_id), field="sourceId")
    payments = Payment.within(tenant).filter(Q(invoice=source.pk) | Q(session_id=source.pk))
    if not payments.exists():
        raise Conflict(
            "Nothing has been paid, so nothing can be refunded.", details={"status": source.status}
        )
    return payments
