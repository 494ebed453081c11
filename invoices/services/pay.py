from datetime import date, datetime, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import PAYABLE, Invoice, Payment, Status
from invoices.services.lifecycle import lock_invoice, save_change
from invoices.services.postings import post_payment, post_recovery
from invoices.services.receipt import issue_invoice_receipt
from invoices.shapes import payment_object
from plugipay.core import times
from plugipay.core.errors import InvalidInput, PaymentMethodRequired
from plugipay.core.ids import new_id
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.tenancy import Actor, Tenant

MANUAL = "manual"
# A caller's clock may run a little ahead of ours.
CLOCK_TOLERANCE = timedelta(minutes=5)


@transaction.atomic
def record_payment(
    tenant: Tenant,
    invoice_id: str,
    *,
    paid_at: date | datetime | None = None,
    method: str | None = None,
    reference: str | None = None,
    email_receipt: bool = True,
    actor: Actor,
) -> Invoice:
    """Book money that arrived outside Plugipay, settling all that is due."""
    invoice = lock_invoice(tenant, invoice_id, PAYABLE)
    arrived_at = _arrival(tenant, paid_at)
    if invoice.status == Status.UNCOLLECTIBLE:
        post_recovery(invoice)
    amount = invoice.amount_due
    if amount:
        payment = Payment.create(
            tenant,
            id=new_id("pay"),
            invoice=invoice,
            amount=amount,
            currency=invoice.currency,
            adapter=MANUAL,
            method=method,
            reference=reference,
            paid_at=arrived_at,
            created_at=times.now(),
        )
        post_payment(payment)
        emit(tenant, EventType.PAYMENT_SUCCEEDED, payment_object(payment))
    invoice.amount_paid += amount
    invoice.status, invoice.paid_at, invoice.amount_due = Status.PAID, arrived_at, 0
    save_change(
        invoice, "paid", EventType.INVOICE_PAID, actor, amount=amount, method=method, reference=reference
    )
    issue_invoice_receipt(invoice, email=email_receipt, actor=actor)
    return invoice


@transaction.atomic
def charge_saved_method(tenant: Tenant, invoice_id: str) -> Invoice:
    """No payment provider can be connected yet, so no customer has a method to charge."""
    lock_invoice(tenant, invoice_id, PAYABLE)
    raise PaymentMethodRequired(_("The customer has no saved payment method to charge."))


def _arrival(tenant: Tenant, given: date | datetime | None) -> datetime:
    now = times.now()
    if given is None:
        return now
    zone = tenant.workspace.zone
    earliest = given - CLOCK_TOLERANCE if isinstance(given, datetime) else times.start_of_day(given, zone)
    if earliest > now:
        raise InvalidInput(_("A payment cannot be dated in the future."), field="paidAt")
    return min(times.deadline(given, zone), now)
