"""Booking a locked attempt's money, once."""

from invoices.models import PAYABLE, Payment
from invoices.services.receive import Money, book_payment, receive_for_invoice
from payments.adapters.protocol import ProviderPayment
from payments.models import Attempt, CheckoutSession
from payments.models.checkout import AttemptStatus, SessionStatus
from payments.sale import session_sale
from payments.services.provider_returns import book_returns
from payments.services.session_state import close_session, finish_attempt, follow_attempts
from payments.shapes import session_object
from plugipay.core import times
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor
from receipts.services.issue import issue_receipt


def book_provider_payment(attempt: Attempt, reported: ProviderPayment) -> None:
    payment = Payment.within(attempt.tenant).filter(adapter=attempt.adapter, provider_id=reported.id).first()
    if payment is None:
        if reported.reversed or reported.amount <= 0:
            return
        money = Money(
            amount=reported.amount,
            currency=reported.currency,
            adapter=attempt.adapter,
            method=reported.method or attempt.method,
            reference=reported.id,
            provider_id=reported.id,
            session_id=attempt.session_id,
            attempt_id=attempt.id,
            paid_at=min(times.to_milliseconds(reported.paid_at or times.now()), times.now()),
        )
        payment = book_money(attempt, money, actor=Actor("system", attempt.adapter))
    if payment.attempt_id == attempt.id:
        book_returns(attempt, payment, reported)


def book_money(attempt: Attempt, money: Money, *, actor: Actor) -> Payment:
    session, invoice = attempt.session, attempt.session.invoice
    mismatched = (money.amount, money.currency) != (session.amount, session.currency)
    completes = not mismatched and _can_complete(session)
    finish_attempt(attempt, AttemptStatus.SUCCEEDED)
    if completes:
        session.payment_method, session.adapter = money.method, money.adapter
        session.charge_id, session.completed_at = money.provider_id or session.id, money.paid_at
        close_session(session, SessionStatus.COMPLETED)
        emit(session.tenant, EventType.CHECKOUT_COMPLETED, session_object(session))
        audit(session.tenant, actor, "checkout_session.completed", session.id)
    else:
        follow_attempts(session)
    if invoice:
        return receive_for_invoice(invoice, money, mismatched=mismatched, actor=actor)
    if not completes:
        return book_payment(
            session.tenant, money, applied=0, customer=session.customer, mismatched=mismatched
        )
    sale = session_sale(session, money)
    payment = book_payment(
        session.tenant,
        money,
        applied=money.amount,
        customer=session.customer,
        contained_tax=sale.included_tax,
    )
    issue_receipt(session.tenant, sale, actor=actor)
    return payment


def _can_complete(session: CheckoutSession) -> bool:
    """A callback can be late, so an expired session still takes its money. A canceled link does not."""
    if session.completed_at:
        return False
    return session.invoice.status in PAYABLE if session.invoice else session.status != SessionStatus.CANCELED
