from plugipay.core.ids import arn
from plugipay.core.shapes import Metadata, Shape, Timestamp
from plugipay.core.times import iso, iso_or_none
from subscriptions.models import Plan, Price, Subscription


class PriceObject(Shape):
    id: str
    planId: str
    currency: str
    model: str
    """Always `flat`."""
    unitAmount: int
    tiers: None
    taxMode: str
    active: bool
    createdAt: Timestamp


class PlanObject(Shape):
    id: str
    arn: str
    accountId: str
    name: str
    description: str | None
    interval: str
    intervalCount: int
    trialDays: int
    prices: list[PriceObject]
    portalFeatures: dict[str, bool]
    usageAggregate: None
    meteredUnit: None
    dunningPolicyId: None
    active: bool
    archivedAt: Timestamp | None
    metadata: Metadata | None
    createdAt: Timestamp
    updatedAt: Timestamp


class SubscriptionObject(Shape):
    id: str
    arn: str
    accountId: str
    customerId: str
    planId: str
    priceId: str
    status: str
    """`trialing`, `active`, `past_due`, `paused`, `canceled`, or `incomplete` until it has started and, when
    charged automatically, has first been paid."""
    collectionMethod: str
    defaultPaymentTokenId: str | None
    discountCouponId: None
    currentPeriodStart: Timestamp
    currentPeriodEnd: Timestamp
    trialEnd: Timestamp | None
    pausedAt: Timestamp | None
    resumeAt: Timestamp | None
    cancelAt: Timestamp | None
    canceledAt: Timestamp | None
    canceledReason: str | None
    proration: int
    """What price changes add to the next invoice, or below zero take off it."""
    testClock: Timestamp | None
    """Where its test clock was last moved to."""
    metadata: Metadata | None
    createdAt: Timestamp
    updatedAt: Timestamp


def price_object(price: Price) -> PriceObject:
    return {
        "id": price.id,
        "planId": price.plan_id,
        "currency": price.currency,
        "model": "flat",
        "unitAmount": price.unit_amount,
        "tiers": None,
        "taxMode": price.tax_mode,
        "active": price.active,
        "createdAt": iso(price.created_at),
    }


def plan_object(plan: Plan) -> PlanObject:
    return {
        "id": plan.id,
        "arn": arn(plan.workspace_id, "plan", plan.id),
        "accountId": plan.workspace_id,
        "name": plan.name,
        "description": plan.description,
        "interval": plan.interval,
        "intervalCount": plan.interval_count,
        "trialDays": plan.trial_days,
        "prices": [price_object(price) for price in plan.prices.all()],
        "portalFeatures": plan.portal_features,
        "usageAggregate": None,
        "meteredUnit": None,
        "dunningPolicyId": None,
        "active": plan.archived_at is None,
        "archivedAt": iso_or_none(plan.archived_at),
        "metadata": plan.metadata or None,
        "createdAt": iso(plan.created_at),
        "updatedAt": iso(plan.updated_at),
    }


def subscription_object(subscription: Subscription) -> SubscriptionObject:
    return {
        "id": subscription.id,
        "arn": arn(subscription.workspace_id, "subscription", subscription.id),
        "accountId": subscription.workspace_id,
        "customerId": subscription.customer_id,
        "planId": subscription.price.plan_id,
        "priceId": subscription.price_id,
        "status": subscription.status,
        "collectionMethod": subscription.collection_method,
        "defaultPaymentTokenId": subscription.default_payment_token_id,
        "discountCouponId": None,
        "currentPeriodStart": iso(subscription.current_period_start),
        "currentPeriodEnd": iso(subscription.current_period_end),
        "trialEnd": iso_or_none(subscription.trial_end),
        "pausedAt": iso_or_none(subscription.paused_at),
        "resumeAt": iso_or_none(subscription.resume_at),
        "cancelAt": iso_or_none(subscription.cancel_at),
        "canceledAt": iso_or_none(subscription.canceled_at),
        "canceledReason": subscription.canceled_reason if subscription.canceled_at else None,
        "proration": subscription.proration,
        "testClock": iso_or_none(subscription.skipped_until),
        "metadata": subscription.metadata or None,
        "createdAt": iso(subscription.created_at),
        "updatedAt": iso(subscription.updated_at),
    }
