from datetime import timedelta
from typing import Annotated, Literal

from pydantic import AliasChoices, ConfigDict, Field, StrictInt
from rest_framework.decorators import action
from rest_framework.response import Response

from invoices.totals import MAX_LINES
from payments.models import CheckoutSession
from payments.models.checkout import AttemptStatus, SessionStatus
from payments.services.end_session import cancel_session
from payments.services.open_session import DEFAULT_LIFETIME, create_session
from payments.services.review import confirm_transfer
from payments.shapes import CheckoutSessionObject, session_object
from plugipay.api.fields import (
    Amount,
    Currency,
    MetadataInput,
    ObjectId,
    PositiveAmount,
    Text,
    TimeFilter,
    WebUrl,
    any_of,
)
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.paging import Page, PageQuery
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.db.filters import filter_given
from plugipay.core.errors import Conflict, InvalidInput
from plugipay.core.money import MAX_AMOUNT

Method = Literal["qris", "va", "bank_transfer", "ewallet", "card", "retail", "paypal"]
LONGEST_LIFETIME_SECONDS = 365 * 24 * 3600


class LineItem(Body):
    # The SDKs leave this object's shape open, so the usual spellings are all taken.
    model_config = ConfigDict(extra="ignore")

    name: Annotated[str, Text(255, required=True)] = Field(
        validation_alias=AliasChoices("name", "description")
    )
    quantity: PositiveAmount = Field(1, validation_alias=AliasChoices("quantity", "qty"))
    unit_amount: Amount = Field(validation_alias=AliasChoices("unitAmount", "unitPrice", "price", "amount"))


class NewSession(Body):
    amount: PositiveAmount = Field(description="What the customer pays, with any PPN inside it.")
    currency: Currency
    methods: Annotated[list[Method], Field(max_length=20)] = Field(
        [], description="By default, all that can be taken."
    )
    customer_id: ObjectId | None = None
    line_items: Annotated[list[LineItem], Field(max_length=MAX_LINES)] = Field(
        [],
        description="Shown and printed. A difference from `amount` shows as a discount or as other charges.",
    )
    success_url: WebUrl | None = None
    cancel_url: WebUrl | None = None
    expires_in_sec: Annotated[StrictInt, Field(ge=1, le=LONGEST_LIFETIME_SECONDS)] | None = Field(
        None, description="By default, a day."
    )
    metadata: MetadataInput | None = Field(None, description="`cashierName` is printed on the receipt.")
    template_id: ObjectId | None = None


class SessionQuery(PageQuery):
    status: Annotated[list[str] | None, any_of(SessionStatus.values)] = Field(
        None, description="One or more, with commas."
    )
    customer_id: ObjectId | None = None
    invoice_id: ObjectId | None = None
    created_after: TimeFilter | None = None
    created_before: TimeFilter | None = None


class SessionViewSet(ApiViewSet):
    tag = "Checkout sessions"
    resources = ("checkout",)
    lookup_url_kwarg = "session_id"
    ordering = "id"

    @operation(CheckoutSessionObject, status=201)
    def create(self, request: ApiRequest, body: NewSession) -> Response:
        """Create a checkout session.

        Send the customer to its `hostedUrl`. Their return to `successUrl` proves nothing: read the session.
        """
        if sum(item.quantity * item.unit_amount for item in body.line_items) > MAX_AMOUNT:
            raise InvalidInput("lineItems: They add up to more than the limit of 10^15.", field="lineItems")
        session = create_session(
            request.tenant,
            **body.model_dump(exclude={"line_items", "expires_in_sec"}),
            line_items=[item.model_dump(by_alias=True) for item in body.line_items],
            lifetime=timedelta(seconds=body.expires_in_sec) if body.expires_in_sec else DEFAULT_LIFETIME,
            actor=request.actor,
        )
        return Response(session_object(session), status=201)

    @operation(Page[CheckoutSessionObject])
    def list(self, request: ApiRequest, query: SessionQuery) -> Response:
        """List checkout sessions."""
        sessions = filter_given(
            CheckoutSession.within(request.tenant).select_related("customer", "workspace", "invoice"),
            status__in=query.status,
            customer_id=query.customer_id,
            invoice_id=query.invoice_id,
            created_at__gte=query.created_after,
            created_at__lte=query.created_before,
        )
        page = self.paginate_queryset(sessions)
        return self.get_paginated_response([session_object(row) for row in page])

    @operation(CheckoutSessionObject)
    def retrieve(self, request: ApiRequest, session_id: str) -> Response:
        """Retrieve a checkout session."""
        return Response(session_object(CheckoutSession.find(request.tenant, session_id)))

    @action(detail=True, methods=["post"])
    @operation(CheckoutSessionObject)
    def cancel(self, request: ApiRequest, session_id: str) -> Response:
        """Cancel a checkout session.

        Money that still arrives for it is held as customer credit.
        """
        return Response(session_object(cancel_session(request.tenant, session_id, actor=request.actor)))

    @action(detail=True, methods=["post"])
    @operation(CheckoutSessionObject)
    def confirm(self, request: ApiRequest, session_id: str) -> Response:
        """Confirm a manual transfer.

        For a session in `pending_review`, once you have seen the money in your account.
        """
        session = CheckoutSession.find(request.tenant, session_id)
        claim = session.attempts.filter(status=AttemptStatus.CLAIMED).order_by("claimed_at").last()
        if claim is None:
            raise Conflict(
                "This session has no transfer waiting for review.", details={"status": session.status}
            )
        confirm_transfer(request.tenant, claim.id, actor=request.actor)
        return Response(session_object(CheckoutSession.find(request.tenant, session_id)))
