from typing import Annotated, Literal

from pydantic import Field, StrictInt
from rest_framework.decorators import action
from rest_framework.response import Response

from plugipay.api.fields import Amount, DayOrMoment, MetadataInput, ObjectId, any_of, unsupported
from plugipay.api.idempotency import Pending
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.paging import Page, PageQuery
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.db.filters import filter_given
from plugipay.workspaces.tenancy import Tenant
from subscriptions.api.plans import TrialDays
from subscriptions.models import Status, Subscription
from subscriptions.services import change
from subscriptions.services.run import MAX_DAYS_ADVANCED, advance_clock, run_subscription
from subscriptions.services.subscribe import subscribe
from subscriptions.shapes import SubscriptionObject, subscription_object

CollectionMethod = Literal["charge_automatically", "send_invoice"]


class NewSubscription(Body):
    customer_id: ObjectId
    plan_id: ObjectId | None = None
    price_id: ObjectId | None = Field(None, description="May be left out when the plan has one active price.")
    collection_method: CollectionMethod = "charge_automatically"
    payment_token_id: ObjectId | None = Field(None, description="By default, the customer's at each charge.")
    trial_days: TrialDays | None = Field(None, description="By default, the plan's.")
    start_at: DayOrMoment | None = Field(
        None, description="By default, now. A past start bills each period since."
    )
    initial_discount: Amount = Field(0, description="A flat amount off the first invoice.")
    coupon_id: Annotated[None, unsupported("Coupons")] = None
    metadata: MetadataInput | None = None


class SubscriptionChanges(Body):
    price_id: ObjectId | None = Field(
        None, description="The difference for the rest of the period goes on the next invoice."
    )
    default_payment_token_id: ObjectId | None = None
    collection_method: CollectionMethod | None = None
    metadata: MetadataInput | None = None


class Cancellation(Body):
    at: Literal["now", "period_end"] = "period_end"
    reason: Literal["customer_portal", "merchant", "failed_payment", "user_request"] = "merchant"


class Pause(Body):
    resume_at: DayOrMoment | None = None


class ClockAdvance(Body):
    subscription_id: ObjectId
    days: Annotated[StrictInt, Field(ge=1, le=MAX_DAYS_ADVANCED)]


class SubscriptionQuery(PageQuery):
    status: Annotated[list[str] | None, any_of(Status.values)] = Field(
        None, description="One or more, with commas."
    )
    customer_id: ObjectId | None = None
    plan_id: ObjectId | None = None


def after_running(tenant: Tenant, subscription_id: str) -> SubscriptionObject:
    return subscription_object(run_subscription(tenant, subscription_id))


class SubscriptionViewSet(ApiViewSet):
    tag = "Subscriptions"
    resources = ("subscription",)
    lookup_url_kwarg = "subscription_id"
    ordering = "id"

    @operation(SubscriptionObject, status=201, finish=after_running)
    def create(self, request: ApiRequest, body: NewSubscription) -> Pending:
        """Create a subscription.

        Billing is in advance. Without a trial or a later start, the first invoice is issued and charged or
        emailed at once. If that charge fails, the subscription is `incomplete` and the charge is retried.
        """
        return Pending(
            subscribe(request.tenant, **body.model_dump(exclude={"coupon_id"}), actor=request.actor).id
        )

    @operation(Page[SubscriptionObject])
    def list(self, request: ApiRequest, query: SubscriptionQuery) -> Response:
        """List subscriptions."""
        found = filter_given(
            Subscription.within(request.tenant).select_related("price"),
            status__in=query.status,
            customer_id=query.customer_id,
            price__plan_id=query.plan_id,
        )
        page = self.paginate_queryset(found)
        return self.get_paginated_response([subscription_object(row) for row in page])

    @operation(SubscriptionObject)
    def retrieve(self, request: ApiRequest, subscription_id: str) -> Response:
        """Retrieve a subscription."""
        return Response(subscription_object(Subscription.find(request.tenant, subscription_id)))

    @operation(SubscriptionObject)
    def partial_update(
        self, request: ApiRequest, subscription_id: str, body: SubscriptionChanges
    ) -> Response:
        """Update a subscription.

        A new price must have the same currency and billing period.
        """
        subscription = change.update_subscription(
            request.tenant, subscription_id, body.given(), actor=request.actor
        )
        return Response(subscription_object(subscription))

    @action(detail=True, methods=["post"])
    @operation(SubscriptionObject)
    def pause(self, request: ApiRequest, subscription_id: str, body: Pause) -> Response:
        """Pause a subscription.

        When it resumes, its next renewal moves back by the days spent paused.
        """
        subscription = change.pause_subscription(
            request.tenant, subscription_id, resume_at=body.resume_at, actor=request.actor
        )
        return Response(subscription_object(subscription))

    @action(detail=True, methods=["post"])
    @operation(SubscriptionObject)
    def resume(self, request: ApiRequest, subscription_id: str) -> Response:
        """Resume a subscription.

        Ends a pause or, without one, takes back a cancellation at the period's end.
        """
        subscription = change.resume_subscription(request.tenant, subscription_id, actor=request.actor)
        return Response(subscription_object(subscription))

    @action(detail=True, methods=["post"])
    @operation(SubscriptionObject)
    def cancel(self, request: ApiRequest, subscription_id: str, body: Cancellation) -> Response:
        """Cancel a subscription.

        Canceling now refunds nothing and stops further charges. Its unpaid invoices stay open.
        """
        canceled = change.cancel_subscription(
            request.tenant, subscription_id, now=body.at == "now", reason=body.reason, actor=request.actor
        )
        return Response(subscription_object(canceled))


class ClockViewSet(ApiViewSet):
    tag = "Test mode"
    resources = ("subscription",)

    @action(detail=False, methods=["post"])
    @operation(SubscriptionObject, finish=after_running)
    def advance(self, request: ApiRequest, body: ClockAdvance) -> Pending:
        """Move a subscription's clock.

        Answers once every renewal and retry that falls due on the way has run. Its invoices are dated today,
        and their periods follow the clock.
        """
        Subscription.find(request.tenant, body.subscription_id, field="subscriptionId")
        return Pending(advance_clock(request.tenant, body.subscription_id, body.days, actor=request.actor).id)
