from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import Max, ProtectedError
from django.utils.translation import gettext as _

from plugipay.core import times
from plugipay.core.db.commit_order import list_in_commit_order
from plugipay.core.errors import Conflict, InvalidInput
from plugipay.core.ids import new_id
from plugipay.core.money import MAX_AMOUNT
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant
from subscriptions.models import Plan, Price

MAX_INTERVAL_COUNT = {"day": 3650, "week": 520, "month": 120, "year": 10}
MAX_TRIAL_DAYS = 730
# Tax and a price change come on top, and the invoice must still be within the limit.
MAX_PRICE = MAX_AMOUNT // 10


@dataclass(frozen=True)
class NewPrice:
    currency: str
    unit_amount: int
    tax_mode: str = Price.TaxMode.INCLUSIVE
    active: bool = True


@transaction.atomic
def create_plan(
    tenant: Tenant,
    *,
    interval: str,
    interval_count: int = 1,
    prices: Sequence[NewPrice],
    actor: Actor,
    **details: Any,
) -> Plan:
    """`details` are the fields that `update_plan` takes."""
    if interval_count > MAX_INTERVAL_COUNT[interval]:
        raise InvalidInput(_("A billing period is at most ten years."), field="intervalCount")
    now = times.now()
    plan = Plan.new(
        tenant, id=new_id("plan"), interval=interval, interval_count=interval_count, created_at=now
    )
    _save(plan, details)
    list_in_commit_order([plan])
    for position, price in enumerate(prices):
        _create_price(plan, price, position)
    audit(tenant, actor, "plan.created", plan.id)
    return plan


@transaction.atomic
def update_plan(tenant: Tenant, plan_id: str, changes: Mapping[str, Any], *, actor: Actor) -> Plan:
    """Change `name`, `description`, `trial_days`, `portal_features`, `metadata` or `active`."""
    plan = Plan.find(tenant, plan_id, lock=True)
    _save(plan, changes)
    audit(tenant, actor, "plan.updated", plan.id, fields=sorted(changes))
    return plan


@transaction.atomic
def add_price(tenant: Tenant, plan_id: str, new: NewPrice, *, actor: Actor) -> Price:
    plan = Plan.find(tenant, plan_id, lock=True)
    price = _create_price(plan, new, plan.prices.aggregate(last=Max("position", default=-1))["last"] + 1)
    audit(tenant, actor, "price.created", price.id)
    return price


@transaction.atomic
def set_price_active(tenant: Tenant, price_id: str, *, active: bool, actor: Actor) -> Price:
    """Those who already pay an inactive price go on paying it."""
    price = Price.find(tenant, price_id, lock=True)
    price.active = active
    price.save(update_fields=["active"])
    audit(tenant, actor, "price.updated", price.id, active=active)
    return price


@transaction.atomic
def delete_price(tenant: Tenant, price_id: str, *, actor: Actor) -> None:
    try:
        Price.find(tenant, price_id, lock=True).delete()
    except ProtectedError:
        raise Conflict(_("A subscription has this price, so it can only be deactivated.")) from None
    audit(tenant, actor, "price.deleted", price_id)


def _save(plan: Plan, changes: Mapping[str, Any]) -> None:
    plan.updated_at = times.now()
    for name, value in changes.items():
        if name == "active":
            plan.archived_at = None if value else plan.archived_at or plan.updated_at
        else:
            setattr(plan, name, {**plan.portal_features, **value} if name == "portal_features" else value)
    plan.metadata = plan.metadata or {}
    plan.save()


def _create_price(plan: Plan, new: NewPrice, position: int) -> Price:
    if new.unit_amount > MAX_PRICE:
        raise InvalidInput(_("A price is at most 10^14."), field="unitAmount")
    return Price.create(
        plan.tenant, id=new_id("price"), plan=plan, position=position, created_at=times.now(), **vars(new)
    )
