"""Booking money that has arrived. Callers hold the lock of the invoice or session that it is for."""

from dataclasses import dataclass
from datetime import datetime

from invoices.models import PAYABLE, Invoice, Payment, Status
from invoices.services.lifecycle import save_change
from invoices.services.postings import post_payment, post_recovery, post_write_off
from invoices.services.receipt import issue_invoice_receipt
from invoices.shapes import payment_object
from plugipay.core import times
from plugipay.core.ids import new_id
from plugipay.customers.models import Customer
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


@dataclass(frozen=True, kw_only=True)
class Money:
    amount: int
    currency: str
    adapter: str
    method: str | None
    reference: str | None
    paid_at: datetime
    session_id: str | None = None
    attempt_id: str | None = None
    provider_id: str | None = None


def book_payment(
    tenant: Tenant,
    money: Money,
    *,
    applied: int,
    customer: Customer | None,
    invoice: Invoice | None = None,
    contained_tax: int = 0,
    mismatched: bool = False,
) -> Payment:
    """What is not applied becomes the customer's credit, and is flagged for the merchant."""
    excess = money.amount - applied
    payment = Payment.create(
        tenant,
        **vars(money),
        id=new_id("pay"),
        invoice=invoice,
        customer=customer,
        excess=excess,
        contained_tax=contained_tax,
        flag=Payment.Flag.MISMATCH if mismatched else Payment.Flag.EXCESS if excess else None,
        created_at=times.now(),
    )
    post_payment(payment)
    emit(tenant, EventType.PAYMENT_SUCCEEDED, payment_object(payment))
    return payment


def receive_for_invoice(
    invoice: Invoice, money: Money, *, mismatched: bool = False, email_receipt: bool = True, actor: Actor
) -> Payment:
    """Never refuses, whatever the invoice's state: the money is already here."""
    applied = min(money.amount, invoice.amount_due) if invoice.status in PAYABLE and not mismatched else 0
    written_off = applied and invoice.status == Status.UNCOLLECTIBLE
    if written_off:
        post_recovery(invoice)
    payment = book_payment(
        invoice.tenant,
        money,
        applied=applied,
        customer=invoice.customer,
        invoice=invoice,
        mismatched=mismatched,
    )
    invoice.amount_paid += applied
    invoice.amount_due -= applied
    details = {
        "amount": applied,
        "method": money.method,
        "reference": money.reference,
        "paymentId": payment.id,
    }
    if applied and invoice.amount_due == 0:
        invoice.charge_id = money.provider_id
        # Parts may be recorded out of order, and it was not paid until the latest arrived.
        paid_at = max(each.paid_at for each in invoice.payments.all() if each.applied)
        settle(invoice, paid_at, email_receipt=email_receipt, actor=actor, **details)
    elif applied:
        if written_off:
            post_write_off(invoice)
        save_change(invoice, "part_paid", EventType.INVOICE_UPDATED, actor, **details)
    if payment.excess:
        excess = {**details, "amount": payment.excess, "currency": payment.currency}
        audit(invoice.tenant, actor, "invoice.overpaid", invoice.id, **excess)
    return payment


def settle(
    invoice: Invoice, paid_at: datetime, *, email_receipt: bool = True, actor: Actor, **details: object
) -> None:
    """Close a locked invoice that has nothing left due, with its receipt."""
    invoice.status, invoice.paid_at = Status.PAID, paid_at
    save_change(invoice, "paid", EventType.INVOICE_PAID, actor, **{"amount": 0, **details})
    issue_invoice_receipt(invoice, email=email_receipt, actor=actor)
