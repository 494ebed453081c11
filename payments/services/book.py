"""Booking a locked attempt's money, once."""

from datetime import datetime

from django.db.models import F

from invoices.models import PAYABLE, Payment
from invoices.services.receive import Money, book_payment, receive_for_invoice
from payments.adapters.protocol import ProviderPayment
from payments.models import Attempt, CheckoutSession
from payments.models.checkout import AttemptStatus, SessionStatus
from payments.sale import session_sale
from payments.selectors import bookings_of
from payments.services.promotion import grant_promotion
from payments.services.provider_returns import book_returns, count_flip, stands_again
from payments.services.session_state import close_session, finish_attempt, follow_attempts
from payments.shapes import session_object
from plugipay.core import times
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor
from receipts.services.issue import issue_receipt


def book_provider_payment(attempt: Attempt, reported: ProviderPayment, *, is_overtaken: bool = False) -> None:
    """A payment that was reversed and stands again is booked anew, from the moment that it came back."""
    bookings = bookings_of(attempt.tenant, attempt.adapter, reported.id)
    payment = bookings.order_by(F("reversed_at").asc(nulls_last=True)).last()
    if payment is None:
        if reported.reversed or reported.amount <= 0:
            return
        payment = _book_arrival(attempt, reported, min(reported.paid_at or times.now(), times.now()))
    elif is_overtaken or payment.attempt_id != attempt.id:
        return
    elif payment.reversed_at and stands_again(reported):
        count_flip(attempt)
        _reopen_session(attempt.session, payment)
        payment = _book_arrival(attempt, reported, times.now())
        bookings.filter(reversed_at__isnull=False).update(flag=None)
    book_returns(attempt, payment, reported)


def _book_arrival(attempt: Attempt, reported: ProviderPayment, paid_at: datetime) -> Payment:
    actor = Actor("system", attempt.adapter)
    if reported.discount and _can_complete(attempt.session):
        grant_promotion(attempt, reported.amount, actor=actor)
    money = Money(
        amount=reported.amount,
        currency=reported.currency,
        adapter=attempt.adapter,
        method=reported.method or attempt.method,
        reference=reported.id,
        provider_id=reported.id,
        session_id=attempt.session_id,
        attempt_id=attempt.id,
        paid_at=times.to_milliseconds(paid_at),
    )
    return book_money(attempt, money, actor=actor)


def _reopen_session(session: CheckoutSession, reversed_payment: Payment) -> None:
    """A session that only this reversal canceled can be completed by the same money again."""
    paid_for_it = reversed_payment.excess < reversed_payment.amount
    is_owed = session.invoice is None or session.invoice.status in PAYABLE
    if paid_for_it and is_owed and session.status == SessionStatus.CANCELED:
        # Not an active status: the invoice may have a newer session.
        session.status, session.completed_at = SessionStatus.EXPIRED, None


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
