"""Two plans and their first subscribers, made in test mode through the real services."""

from copy import copy
from datetime import timedelta
from typing import Any

from invoices.demo import BUSINESS, DEMO
from payments.adapters.sandbox import DECLINED_TOKEN, SUCCESS_TOKEN
from plugipay.core import times
from plugipay.customers.services.save import create_customer
from plugipay.workspaces.tenancy import Tenant
from subscriptions.models import Plan
from subscriptions.services.plans import NewPrice, create_plan
from subscriptions.services.run import run_subscription
from subscriptions.services.subscribe import subscribe

DEMO_METADATA = {"source": "plugipay-demo"}
TRIAL_DAYS = 14


def seed_subscriptions(tenant: Tenant) -> None:
    """Only the sandbox is charged, so this may run in a transaction."""
    studio = copy(tenant.workspace)
    vars(studio).update(BUSINESS)
    tenant = Tenant(studio, tenant.mode)
    website = _plan(tenant, "Perawatan situs web", 750_000)
    social = _plan(tenant, "Konten media sosial", 2_500_000, trial_days=TRIAL_DAYS)
    trial_ago = times.now() - timedelta(days=TRIAL_DAYS, hours=1)
    _subscriber(tenant, "Toko Roti Melati", website, SUCCESS_TOKEN)
    _subscriber(tenant, "Bengkel Jaya Motor", social, DECLINED_TOKEN, start_at=trial_ago)
    _subscriber(tenant, "Sanggar Tari Kirana", social, SUCCESS_TOKEN)


def _plan(tenant: Tenant, name: str, amount: int, **details: Any) -> Plan:
    prices = [NewPrice("IDR", amount)]
    return create_plan(tenant, name=name, interval="month", prices=prices, actor=DEMO, **details)


def _subscriber(tenant: Tenant, name: str, plan: Plan, card: str, **terms: Any) -> None:
    # Without an email address, no renewal or retry ever sends mail.
    customer = create_customer(tenant, {"name": name}, actor=DEMO)
    subscription = subscribe(
        tenant,
        customer_id=customer.id,
        plan_id=plan.id,
        payment_token_id=card,
        metadata=DEMO_METADATA,
        actor=DEMO,
        **terms,
    )
    run_subscription(tenant, subscription.id)
