"""Moving a locked session, and its attempts, from one state to the next."""

from collections.abc import Collection

from django.db.models import Q

from payments.adapters.protocol import ProviderRefused, ProviderUnreachable
from payments.adapters.registry import MANUAL, adapter_for
from payments.models import Attempt, CheckoutSession
from payments.models.checkout import AWAITED_ATTEMPT, AttemptStatus, SessionStatus
from payments.selectors import order_for
from plugipay.core import times
from plugipay.core.outbox.jobs import Queue, job


def set_status(session: CheckoutSession, status: str) -> None:
    session.status, session.updated_at = status, times.now()
    session.save()


def follow_attempts(session: CheckoutSession) -> None:
    """An active session's status is a summary of its attempts'."""
    if not session.is_active:
        return
    statuses = list(session.attempts.order_by("chosen_at", "id").values_list("status", flat=True))
    if AttemptStatus.CLAIMED in statuses:
        status = SessionStatus.PENDING_REVIEW
    elif any(each in AWAITED_ATTEMPT for each in statuses):
        status = SessionStatus.PENDING
    else:
        status = SessionStatus.FAILED if statuses[-1:] == [AttemptStatus.FAILED] else SessionStatus.OPEN
    if status != session.status:
        set_status(session, status)


def close_session(
    session: CheckoutSession, status: str, *, canceling: Collection[str] = AWAITED_ATTEMPT
) -> None:
    """By default a customer's claim to have paid stays in review: that money may well be in the bank."""
    set_status(session, status)
    # A saved method's charge cannot be called back once sent. It stays awaited, which holds off a second.
    sent_charge = Q(token_id__isnull=False, submitted_at__isnull=False)
    for attempt in session.attempts.select_for_update().filter(status__in=canceling).exclude(sent_charge):
        cancel_attempt(attempt)


def cancel_attempt(attempt: Attempt) -> None:
    """It is still polled for a while, since money can arrive after a cancellation."""
    finish_attempt(attempt, AttemptStatus.CANCELED)
    if attempt.adapter != MANUAL:
        cancel_at_provider.enqueue(attempt.id, is_test=attempt.is_test)


def finish_attempt(
    attempt: Attempt, status: str, code: str | None = None, message: str | None = None
) -> None:
    attempt.status, attempt.finished_at = status, times.now()
    attempt.failure_code, attempt.failure_message = code and code[:100], message and message[:500]
    attempt.save()


@job("payments.cancel_attempt", Queue.PAYMENTS)
def cancel_at_provider(attempt_id: str) -> None:
    attempt = Attempt.unscoped.get(pk=attempt_id)
    try:
        adapter_for(attempt.tenant, attempt.adapter).cancel(order_for(attempt))
    except ProviderUnreachable:
        raise
    except ProviderRefused:
        # It is already paid or over there, and polling will say which.
        return
