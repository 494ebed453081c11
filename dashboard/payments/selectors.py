"""What the payment pages read."""

from datetime import datetime, timedelta

from django.db.models import Count, F, Max, Min, Q, QuerySet

from invoices.models import Payment
from invoices.search import invoice_ids_numbered
from payments.models import Attempt, CheckoutSession, Refund
from payments.models.checkout import AttemptStatus
from payments.selectors import claims_to_review, flagged_payments
from plugipay.core import times
from plugipay.core.db.sums import ExactSum
from plugipay.core.errors import NotFound
from plugipay.customers.models import Customer
from plugipay.search.documents import NOTHING, amount_matches, customer_matches
from plugipay.workspaces.tenancy import Tenant

UNANSWERED_FOR = timedelta(hours=1)
# A refund that the provider has accepted can take some working days.
ACCEPTED_REFUND_TAKES = timedelta(days=7)


def search_payments(tenant: Tenant, text: str) -> QuerySet[Payment]:
    """By amount, customer, invoice number or reference."""
    return Payment.within(tenant).filter(
        amount_matches(text, "amount")
        | customer_matches(tenant, text)
        | Q(invoice__in=invoice_ids_numbered(tenant, text))
        | Q(reference__icontains=text)
        | Q(id=text)
        | Q(attempt_id=text)
    )


def paid_between(tenant: Tenant, start: datetime | None, end: datetime | None) -> Q:
    """Both ends are included, and either may be open."""
    given = {"paid_at__gte": start, "paid_at__lte": end}
    dated = Q(*((lookup, moment) for lookup, moment in given.items() if moment))
    if not dated:
        return dated
    # The list goes by id. An index gives the ids to start and stop at, without reading a row.
    # Without the count, PostgreSQL would look for them from each end of the list.
    ids = Payment.within(tenant).filter(dated).aggregate(first=Min("id"), last=Max("id"), count=Count("*"))
    return dated & Q(id__range=(ids["first"], ids["last"])) if ids["count"] else NOTHING


def stalled_charges(tenant: Tenant) -> QuerySet[Attempt]:
    unknown = Q(status=AttemptStatus.STARTING) | Q(status=AttemptStatus.PENDING, token_id__isnull=False)
    return Attempt.within(tenant).filter(unknown, created_at__lt=times.now() - UNANSWERED_FOR)


def stalled_refunds(tenant: Tenant) -> QuerySet[Refund]:
    now = times.now()
    unanswered = Q(provider_id=None, created_at__lt=now - UNANSWERED_FOR)
    # Only a pending refund has a next check, and that column has an index.
    pending = Refund.within(tenant).filter(status=Refund.Status.PENDING, check_at__isnull=False)
    return pending.filter(unanswered | Q(created_at__lt=now - ACCEPTED_REFUND_TAKES))


def review_count(tenant: Tenant) -> int:
    """In one query, since every page's sidebar shows it."""
    others = (flagged_payments(tenant), stalled_charges(tenant), stalled_refunds(tenant))
    return claims_to_review(tenant).values("id").union(*(rows.values("id") for rows in others)).count()


def payment_links(tenant: Tenant) -> QuerySet[CheckoutSession]:
    return CheckoutSession.within(tenant).filter(invoice=None)


def payment_link(tenant: Tenant, session_id: str) -> CheckoutSession:
    session = CheckoutSession.find(tenant, session_id)
    if session.invoice_id:
        raise NotFound(session_id)
    return session


def credit_payments(customer: Customer) -> QuerySet[Payment]:
    payments = Payment.within(customer.tenant).filter(customer=customer)
    return payments.filter(reversed_at=None, excess__gt=F("amount_refunded"))


def credit_held(customer: Customer) -> dict[str, int]:
    totals = credit_payments(customer).values_list("currency").order_by("currency")
    return dict(totals.annotate(held=ExactSum(F("excess") - F("amount_refunded"))))
