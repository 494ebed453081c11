"""A refund's record, and its two endings. Callers hold the payment's lock."""

from datetime import datetime

from django.db.models import F, Sum

from invoices.models import Payment
from invoices.services.lifecycle import save_change
from invoices.totals import tax_share
from payments.models import Refund
from payments.models.refund import NUMBER_PREFIX, NUMBER_SERIES
from payments.services.refund_receipt import issue_refund_receipt
from payments.shapes import refund_object
from plugipay.core import times
from plugipay.core.counters import document_number, take_next
from plugipay.core.db.commit_order import list_in_commit_order
from plugipay.core.ids import new_id
from plugipay.core.money import share_of
from plugipay.ledger.accounts import CUSTOMER_CREDIT, OVER_REFUNDS, REFUNDS, TAX_PAYABLE, gateway
from plugipay.ledger.references import Kind, References
from plugipay.ledger.services.post import post
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant

SOURCE_TYPE = "refund"


def new_refund(
    payment: Payment, amount: int, route: str, reason: str, *, actor: Actor, **fields: object
) -> Refund:
    now = times.now()
    refund = Refund.create(
        payment.tenant,
        id=new_id("rf"),
        payment=payment,
        status=Refund.Status.PENDING,
        amount=amount,
        currency=payment.currency,
        route=route,
        reason=reason,
        actor=str(actor),
        created_at=now,
        updated_at=now,
        **fields,
    )
    list_in_commit_order([refund])
    return refund


def complete_refund(refund: Refund) -> None:
    payment, tenant = refund.payment, refund.tenant
    left = 0 if payment.reversed_at else payment.amount - payment.amount_refunded
    refund.beyond_payment = max(refund.amount - left, 0)
    refund.from_credit = min(refund.amount, payment.credit_left)
    refund.contained_tax = _tax_share(payment, refund.from_sale) if refund.from_sale else 0
    refund.sequence = take_next(tenant.series(NUMBER_SERIES))
    refund.refunded_at = now = times.now()
    refund.number = document_number(NUMBER_PREFIX, now, refund.sequence)
    payment.amount_refunded += refund.amount - refund.beyond_payment
    if refund.from_credit and not payment.credit_left:
        payment.flag = None
    payment.save(update_fields=["amount_refunded", "flag"])
    post_refund(refund, now)
    issue_refund_receipt(refund, now)
    _finish(refund, Refund.Status.SUCCEEDED, EventType.REFUND_SUCCEEDED)
    if invoice := payment.invoice:
        invoice.amount_refunded += refund.from_sale
        invoice.tax_refunded += refund.contained_tax
        details = {"amount": refund.amount, "currency": refund.currency, "refundId": refund.id}
        save_change(invoice, "refunded", EventType.INVOICE_UPDATED, refund.actor, **details)


def post_refund(refund: Refund, at: datetime, *, undone: bool = False) -> None:
    """Undoing it posts the same rows with their sides swapped."""
    returned = {
        REFUNDS: refund.from_sale - refund.contained_tax,
        TAX_PAYABLE: refund.contained_tax,
        CUSTOMER_CREDIT: refund.from_credit,
        OVER_REFUNDS: refund.beyond_payment,
    }
    sent = {gateway(refund.payment.adapter): refund.amount}
    post(
        refund.tenant,
        kind=Kind.REFUND_REVERSAL if undone else Kind.REFUND,
        references=_references(refund),
        debit=sent if undone else returned,
        credit=returned if undone else sent,
        currency=refund.currency,
        source_type=SOURCE_TYPE,
        source_id=refund.id,
        memo=f"{refund.number}{' undone' if undone else ''}",
        at=at,
    )


def refund_references(tenant: Tenant, source_type: str, source_id: str) -> References | None:
    refund = Refund.within(tenant).filter(id=source_id).first() if source_type == SOURCE_TYPE else None
    return _references(refund) if refund else None


def _references(refund: Refund) -> References:
    return References(
        source_number=refund.number,
        customer_id=refund.payment.customer_id,
        invoice_id=refund.payment.invoice_id,
        payment_id=refund.payment_id,
        refund_id=refund.id,
    )


def fail_refund(refund: Refund, code: str | None, message: str | None) -> None:
    refund.failure_code, refund.failure_message = code and code[:100], message and message[:500]
    _finish(refund, Refund.Status.FAILED, EventType.REFUND_FAILED)


def _finish(refund: Refund, status: str, event: EventType) -> None:
    refund.status, refund.check_at, refund.updated_at = status, None, times.now()
    refund.save()
    emit(refund.tenant, event, refund_object(refund))
    audit(refund.tenant, refund.actor, f"refund.{status}", refund.id, amount=refund.amount)


def _tax_share(payment: Payment, amount: int) -> int:
    if payment.invoice:
        return tax_share(payment.invoice, amount)
    earlier = payment.refunds.filter(status=Refund.Status.SUCCEEDED)
    returned = earlier.aggregate(
        gross=Sum(F("amount") - F("from_credit") - F("beyond_payment"), default=0),
        tax=Sum("contained_tax", default=0),
    )
    return share_of(payment.contained_tax - returned["tax"], amount, payment.applied - returned["gross"])
