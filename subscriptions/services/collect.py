"""Charging a subscription's invoice."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q

from invoices.models import OUTSTANDING
from invoices.services.lifecycle import lock_invoice
from invoices.services.note_failure import note_payment_failure
from payments.models import Attempt
from payments.models.checkout import AWAITED_ATTEMPT, AttemptStatus
from payments.selectors import chargeable
from payments.services.charge import request_charge
from plugipay.workspaces.tenancy import SYSTEM, Tenant
from subscriptions.models import Collection
from subscriptions.services.dunning import count_failure
from subscriptions.services.renew import moment_of_running
from subscriptions.services.state import lock_subscription, save_subscription

# A charge's outcome moves the next attempt. This is for when none comes.
LOOK_AGAIN_AFTER = timedelta(days=1)


@transaction.atomic
def begin_collection(tenant: Tenant, invoice_id: str) -> Attempt | None:
    """Record the intent to charge, if that is still due. Pass it to `submit_attempt` after the commit."""
    invoice = lock_invoice(tenant, invoice_id)
    subscription = lock_subscription(tenant, str(invoice.subscription_id))
    collection = Collection.within(tenant).get(invoice=invoice)
    if collection.next_attempt_at is None or collection.next_attempt_at > subscription.clock:
        return None
    now = moment_of_running(subscription, collection.next_attempt_at)
    collection.next_attempt_at = now + LOOK_AGAIN_AFTER if invoice.status in OUTSTANDING else None
    collection.save()
    save_subscription(subscription)
    if invoice.status not in OUTSTANDING or _money_may_be_coming(tenant, invoice_id):
        return None

    invoice.collection_attempts += 1
    invoice.save(update_fields=["collection_attempts"])
    customer = subscription.customer
    tokens = (subscription.default_payment_token_id, customer.default_payment_token_id)
    token_id = next((token for token in tokens if chargeable(customer, token)), None)
    attempt = request_charge(tenant, invoice_id, token_id=token_id, actor=SYSTEM) if token_id else None
    collection.attempt_id, collection.attempted_at = attempt.id if attempt else None, now
    collection.save()
    if token_id is None:
        note_payment_failure(invoice, "payment_method_required", "The customer has no saved payment method.")
        count_failure(invoice, collection, had_card=False)
    return attempt


def _money_may_be_coming(tenant: Tenant, invoice_id: str) -> bool:
    """A charge with no outcome yet, or a transfer that waits for the merchant's review."""
    attempts = Attempt.within(tenant).filter(session__invoice=invoice_id)
    return attempts.filter(
        Q(status=AttemptStatus.CLAIMED) | Q(status__in=AWAITED_ATTEMPT, token_id__isnull=False)
    ).exists()
