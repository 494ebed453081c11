"""Following a subscription's invoices: retrying a failed charge, and noticing that it was paid."""

from datetime import timedelta

from invoices.models import OUTSTANDING, Invoice
from invoices.models import Status as InvoiceStatus
from invoices.services.void import void_invoice
from invoices.services.write_off import write_off_invoice
from payments.models import Attempt, SavedMethod
from payments.services.provider_calls import PROVIDER_ERROR
from plugipay.workspaces.tenancy import SYSTEM
from subscriptions.models import BillingRules, Collection, Subscription
from subscriptions.periods import days_later
from subscriptions.selectors import billing_rules
from subscriptions.services.failure_mail import queue_failure_mail
from subscriptions.services.renew import end
from subscriptions.services.state import lock_subscription, save_subscription

# A provider's outage is not the customer's failure, so it gets a few quiet tries of its own.
MAX_PROVIDER_ERRORS = 6
AFTER_PROVIDER_ERROR = timedelta(hours=2)


def follow_invoice(invoice: Invoice) -> None:
    if collection := _collection_of(invoice):
        subscription = lock_subscription(invoice.tenant, collection.subscription_id)
        if invoice.status not in OUTSTANDING:
            subscription.collections.filter(invoice=invoice).update(next_attempt_at=None)
        subscription.has_begun = subscription.has_begun or invoice.status == InvoiceStatus.PAID
        save_subscription(subscription)


def follow_failed_charge(invoice: Invoice, attempt: Attempt) -> None:
    """Only the subscription's own charges count, not one that the merchant tried in between."""
    collection = _collection_of(invoice)
    if collection is None or collection.attempt_id != attempt.id:
        return
    subscription = lock_subscription(invoice.tenant, collection.subscription_id)
    collection.refresh_from_db()
    if collection.next_attempt_at is None or collection.attempted_at is None:
        return
    if attempt.failure_code == PROVIDER_ERROR and collection.provider_errors < MAX_PROVIDER_ERRORS:
        collection.provider_errors += 1
        collection.next_attempt_at = collection.attempted_at + AFTER_PROVIDER_ERROR
        collection.save()
        save_subscription(subscription)
    else:
        count_failure(invoice, collection, had_card=True)


def follow_new_card(attempt: Attempt, saved: SavedMethod) -> None:
    """A card saved while paying a subscription's invoice is the one to charge from then on."""
    invoice = attempt.session.invoice
    if collection := _collection_of(invoice) if invoice else None:
        Subscription.within(attempt.tenant).filter(id=collection.subscription_id).update(
            default_payment_token_id=saved.id
        )


def count_failure(invoice: Invoice, collection: Collection, *, had_card: bool) -> None:
    """Retries that fell in a downtime are not made up for, which would exhaust them within seconds."""
    tenant, rules = invoice.tenant, billing_rules(invoice.tenant)
    subscription = lock_subscription(tenant, collection.subscription_id)
    failed_at = collection.attempted_at or subscription.clock
    collection.first_failed_at = first = collection.first_failed_at or failed_at
    retries = (days_later(first, days, subscription.zone) for days in rules.retry_days)
    collection.next_attempt_at = retry_at = next((moment for moment in retries if moment > failed_at), None)
    collection.save()
    if retry_at or subscription.canceled_at:
        save_subscription(subscription)
    else:
        subscription.collections.update(next_attempt_at=None)
        subscription.cancel_at, subscription.canceled_reason = None, "failed_payment"
        end(subscription, failed_at, actor=SYSTEM)
    if retry_at is None and invoice.status in OUTSTANDING:
        voids = rules.after_last_retry == BillingRules.Ending.VOID and not invoice.amount_paid
        (void_invoice if voids else write_off_invoice)(tenant, invoice.id, actor=SYSTEM)
        invoice.refresh_from_db()
    queue_failure_mail(invoice, subscription, retry_at=retry_at, had_card=had_card)


def _collection_of(invoice: Invoice) -> Collection | None:
    return (
        Collection.within(invoice.tenant).filter(invoice=invoice).first() if invoice.subscription_id else None
    )
