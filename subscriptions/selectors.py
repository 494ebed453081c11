from collections import Counter, defaultdict
from fractions import Fraction

from django.db.models import Count, Q, QuerySet

from invoices.models import OUTSTANDING, Invoice
from plugipay.core.currencies import home_first
from plugipay.core.money import round_half_up
from plugipay.customers.models import Customer
from plugipay.customers.selectors import search_customers
from plugipay.workspaces.tenancy import Tenant
from subscriptions.models import BillingRules, Collection, Plan, Price, Status, Subscription
from subscriptions.periods import PER_MONTH

RUNNING = [status for status in Status if status != Status.CANCELED]


def billing_rules(tenant: Tenant) -> BillingRules:
    return BillingRules.within(tenant).first() or BillingRules.new(tenant)


def monthly_recurring_revenue(tenant: Tenant) -> dict[str, int]:
    """By currency: the prices of active and past-due subscriptions, as listed, scaled to a month."""
    paying = Subscription.within(tenant).filter(status__in=[Status.ACTIVE, Status.PAST_DUE])
    # Counted from an index alone, which a join with each one's price would not be.
    subscribers = Counter[str]()
    for _status, price_id, count in paying.values_list("status", "price").annotate(count=Count("*")):
        subscribers[price_id] += count
    monthly: dict[str, Fraction] = defaultdict(Fraction)
    for price in Price.within(tenant).filter(id__in=subscribers).select_related("plan"):
        per_month = PER_MONTH[price.plan.interval] / price.plan.interval_count
        monthly[price.currency] += subscribers[price.id] * price.unit_amount * per_month
    return {currency: round_half_up(monthly[currency]) for currency in sorted(monthly, key=home_first)}


def search_subscriptions(tenant: Tenant, text: str = "") -> QuerySet[Subscription]:
    """By customer or by plan; all of them for no text."""
    found = Subscription.within(tenant).select_related("customer", "price__plan")
    if text := text.strip()[:255]:
        customers = search_customers(tenant, text)
        return found.filter(Q(customer__in=customers) | Q(price__plan__name__icontains=text) | Q(id=text))
    return found


def subscriptions_of(customer: Customer) -> QuerySet[Subscription]:
    return search_subscriptions(customer.tenant).filter(customer=customer).order_by("-id")


def customer_id_of(tenant: Tenant, subscription_id: str) -> str:
    return Subscription.find(tenant, subscription_id, field="subscriptionId").customer_id


def invoices_of(subscription: Subscription) -> QuerySet[Invoice]:
    return Invoice.within(subscription.tenant).filter(subscription_id=subscription.id).defer("letterhead")


def failing_collections(subscription: Subscription) -> QuerySet[Collection]:
    """Those of unpaid invoices whose charge has failed."""
    unpaid = subscription.collections.filter(
        invoice__status__in=OUTSTANDING, invoice__collection_attempts__gt=0
    )
    failed = unpaid.filter(Q(first_failed_at__isnull=False) | Q(provider_errors__gt=0))
    return failed.select_related("invoice").order_by("invoice__sequence")


def prices_on_sale(tenant: Tenant) -> QuerySet[Price]:
    offered = Price.within(tenant).filter(active=True, plan__archived_at=None)
    return offered.select_related("plan", "workspace").order_by("plan__name", "plan_id", "position")


def plans_with_subscribers(tenant: Tenant) -> QuerySet[Plan]:
    running = Count("prices__subscriptions", filter=Q(prices__subscriptions__status__in=RUNNING))
    return Plan.within(tenant).annotate(subscribers=running).prefetch_related("prices")


def prices_with_subscribers(plan: Plan) -> QuerySet[Price]:
    running = Count("subscriptions", filter=Q(subscriptions__status__in=RUNNING))
    return plan.prices.annotate(subscribers=running).order_by("position")
