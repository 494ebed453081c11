from datetime import date, datetime

from django.db import transaction
from django.utils.translation import gettext as _

from payments.selectors import chargeable
from plugipay.core import times
from plugipay.core.db.commit_order import list_in_commit_order
from plugipay.core.errors import Conflict, InvalidInput, NotFound
from plugipay.core.ids import new_id
from plugipay.customers.models import Customer
from plugipay.webhooks.event_types import EventType
from plugipay.workspaces.tenancy import Actor, Tenant
from subscriptions.models import Plan, Price, Subscription
from subscriptions.periods import days_later
from subscriptions.services.renew import make_due_change
from subscriptions.services.state import save_subscription

# A start in the past bills every period since, so a mistyped year must not get through.
MAX_PERIODS_BACK = 36


@transaction.atomic
def subscribe(
    tenant: Tenant,
    *,
    customer_id: str,
    plan_id: str | None = None,
    price_id: str | None = None,
    collection_method: str = Subscription.CollectionMethod.CHARGE,
    payment_token_id: str | None = None,
    trial_days: int | None = None,
    start_at: date | datetime | None = None,
    initial_discount: int = 0,
    metadata: dict[str, str] | None = None,
    actor: Actor,
) -> Subscription:
    """Issues the first invoice, if it is due. `run_subscription`, after the commit, charges it."""
    customer = Customer.find(tenant, customer_id, lock=True, field="customerId")
    price = price_on_sale(tenant, plan_id, price_id)
    require_token(customer, payment_token_id, field="paymentTokenId")
    now, zone = times.now(), tenant.workspace.zone
    start = times.beginning(start_at, zone) if start_at else now
    trial_days = price.plan.trial_days if trial_days is None else trial_days
    trial_end = days_later(start, trial_days, zone) if trial_days else None
    subscription = Subscription.new(
        tenant,
        id=new_id("sub"),
        customer=customer,
        price=price,
        collection_method=collection_method,
        default_payment_token_id=payment_token_id,
        initial_discount=initial_discount,
        metadata=metadata or {},
        anchor=trial_end or start,
        time_zone=tenant.workspace.time_zone,
        trial_end=trial_end,
        current_period_start=start,
        created_at=now,
    )
    subscription.current_period_end = trial_end or subscription.schedule.start_of(1)
    if subscription.schedule.start_of(MAX_PERIODS_BACK) <= now:
        message = _("The start can be at most %(count)s billing periods ago.") % {"count": MAX_PERIODS_BACK}
        raise InvalidInput(message, field="startAt")
    save_subscription(subscription, EventType.SUBSCRIPTION_CREATED, actor)
    list_in_commit_order([subscription])
    make_due_change(subscription)
    hold_price(price)
    return subscription


def hold_price(price: Price) -> None:
    """Keep it from being deleted. This lock comes last: after the invoice counter, never before."""
    Price.find(price.tenant, price.id, lock=True, field="priceId")


def price_on_sale(tenant: Tenant, plan_id: str | None, price_id: str | None) -> Price:
    """A plan alone will do when it has one active price."""
    plan = Plan.find(tenant, plan_id, field="planId") if plan_id else None
    if price_id is None:
        active = list(plan.prices.filter(active=True)) if plan else []
        if len(active) != 1:
            raise InvalidInput(_("Say which price to charge."), field="priceId")
        price_id = active[0].id
    price = Price.find(tenant, price_id, field="priceId")
    if plan and price.plan_id != plan.id:
        raise InvalidInput(_("This price belongs to another plan."), field="priceId")
    if price.plan.archived_at or not price.active:
        raise Conflict(
            _("This plan or price is no longer offered."), field="priceId", details={"status": "archived"}
        )
    return price


def require_token(customer: Customer, token_id: str | None, *, field: str) -> None:
    if token_id and chargeable(customer, token_id) is None:
        raise NotFound(_("The customer has no such saved payment method."), field=field)
