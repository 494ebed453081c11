"""What one customer may see. Every read on their page starts here, from the customer."""

import hashlib

from django.db.models import Exists, F, OuterRef, QuerySet

from invoices.models import OUTSTANDING, CreditNote, Invoice
from payments.selectors import chargeable, claims_to_review
from plugipay.core import times
from plugipay.customers.models import Customer
from portal.models import PortalSession
from receipts.models import Receipt
from receipts.selectors import live_receipts
from subscriptions.models import Subscription


def token_digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def session_for(token: str) -> PortalSession | None:
    """Knowing the token is the permission, so this lookup crosses workspaces. It may have expired."""
    sessions = PortalSession.unscoped.select_related("customer__workspace")
    return sessions.filter(token_digest=token_digest(token)).first()


def working_links(customer: Customer) -> QuerySet[PortalSession]:
    return PortalSession.within(customer.tenant).filter(customer=customer, expires_at__gt=times.now())


def issued_invoices(customer: Customer) -> QuerySet[Invoice]:
    invoices = Invoice.within(customer.tenant).filter(customer=customer, issued_at__isnull=False)
    return invoices.defer("letterhead").order_by("-issued_at", "-sequence")


def invoices_to_pay(customer: Customer) -> QuerySet[Invoice]:
    """The most pressing first. `in_review` marks those whose transfer the merchant has yet to confirm."""
    claims = claims_to_review(customer.tenant).filter(session__invoice=OuterRef("pk"))
    unpaid = issued_invoices(customer).filter(status__in=OUTSTANDING, amount_due__gt=0)
    return unpaid.annotate(in_review=Exists(claims)).order_by(F("due_at").asc(nulls_first=True), "sequence")


def receipts_of(customer: Customer) -> QuerySet[Receipt]:
    return live_receipts(customer.tenant).filter(customer=customer).defer("snapshot").order_by("-sequence")


def credit_notes_of(customer: Customer) -> QuerySet[CreditNote]:
    return CreditNote.within(customer.tenant).filter(invoice__customer=customer).order_by("-sequence")


def running_subscriptions(customer: Customer) -> QuerySet[Subscription]:
    running = Subscription.within(customer.tenant).filter(customer=customer, canceled_at=None)
    return running.select_related("customer", "workspace", "price__plan", "price__workspace").order_by("id")


def charged_token_id(subscription: Subscription) -> str | None:
    """The card that its next invoice would be charged to."""
    if subscription.collection_method != Subscription.CollectionMethod.CHARGE:
        return None
    customer = subscription.customer
    tokens = (subscription.default_payment_token_id, customer.default_payment_token_id)
    return next((token for token in tokens if chargeable(customer, token)), None)
