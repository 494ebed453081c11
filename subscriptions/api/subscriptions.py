from typing import Annotated, Literal

from pydantic import Field, StrictInt

from plugipay.api.endpoints import Call, Pending, Router
from plugipay.api.fields import Amount, DayOrMoment, MetadataInput, ObjectId, any_of, unsupported
from plugipay.api.inputs import Body
from plugipay.api.paging import Page, PageQuery, paginate
from plugipay.core.db.filters import filter_given
from subscriptions.api.plans import TrialDays
from subscriptions.models import Status, Subscription
from subscriptions.services import change
from subscriptions.services.run import MAX_DAYS_ADVANCED, advance_clock, run_subscription
from subscriptions.services.subscribe import subscribe
from subscriptions.shapes import SubscriptionObject, subscription_object

router = Router("Subscriptions", resource="subscription")
test_router = Router("Test mode", resource="subscription")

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


def after_running(call: Call, subscription_id: str) -> SubscriptionObject:
    return subscription_object(run_subscription(call.tenant, subscription_id))


@router.route("POST", "/subscriptions", status=201, finish=after_running)
def create(call: Call, body: NewSubscription) -> Pending:
    """Create a subscription.

    Billing is in advance. Without a trial or a later start, the first invoice is issued and charged or
    emailed at once. If that charge fails, the subscription is `incomplete` and the charge is retried.
    """
    return Pending(subscribe(call.tenant, **body.model_dump(exclude={"coupon_id"}), actor=call.actor).id)


@router.route("GET", "/subscriptions")
def list_subscriptions(call: Call, query: SubscriptionQuery) -> Page[SubscriptionObject]:
    """List subscriptions."""
    found = filter_given(
        Subscription.within(call.tenant).select_related("price"),
        status__in=query.status,
        customer_id=query.customer_id,
        price__plan_id=query.plan_id,
    )
    return paginate(call.tenant, found, query, subscription_object, by="id")


@router.route("GET", "/subscriptions/{subscription_id}")
def retrieve(call: Call, subscription_id: str) -> SubscriptionObject:
    """Retrieve a subscription."""
    return subscription_object(Subscription.find(call.tenant, subscription_id))


@router.route("PATCH", "/subscriptions/{subscription_id}")
def update(call: Call, subscription_id: str, body: SubscriptionChanges) -> SubscriptionObject:
    """Update a subscription.

    A new price must have the same currency and billing period.
    """
    return subscription_object(
        change.update_subscription(call.tenant, subscription_id, body.given(), actor=call.actor)
    )


@router.route("POST", "/subscriptions/{subscription_id}/pause")
def pause(call: Call, subscription_id: str, body: Pause) -> SubscriptionObject:
    """Pause a subscription.

    When it resumes, its next renewal moves back by the days spent paused.
    """
    return subscription_object(
        change.pause_subscription(call.tenant, subscription_id, resume_at=body.resume_at, actor=call.actor)
    )


@router.route("POST", "/subscriptions/{subscription_id}/resume")
def resume(call: Call, subscription_id: str) -> SubscriptionObject:
    """Resume a subscription.

    Ends a pause or, without one, takes back a cancellation at the period's end.
    """
    return subscription_object(change.resume_subscription(call.tenant, subscription_id, actor=call.actor))


@router.route("POST", "/subscriptions/{subscription_id}/cancel")
def cancel(call: Call, subscription_id: str, body: Cancellation) -> SubscriptionObject:
    """Cancel a subscription.

    Canceling now refunds nothing and stops further charges. Its unpaid invoices stay open.
    """
    canceled = change.cancel_subscription(
        call.tenant, subscription_id, now=body.at == "now", reason=body.reason, actor=call.actor
    )
    return subscription_object(canceled)


@test_router.route("POST", "/test/clocks/advance", finish=after_running)
def advance(call: Call, body: ClockAdvance) -> Pending:
    """Move a subscription's clock.

    Answers once every renewal and retry that falls due on the way has run. Its invoices are dated today,
    and their periods follow the clock.
    """
    Subscription.find(call.tenant, body.subscription_id, field="subscriptionId")
    return Pending(advance_clock(call.tenant, body.subscription_id, body.days, actor=call.actor).id)
