"""When to ask a provider again. Callbacks go missing, so everything unfinished is polled."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import QuerySet

from payments.models import Attempt, Refund
from payments.models.checkout import AWAITED_ATTEMPT, AttemptStatus
from plugipay.core import times

# By then our request has been answered or has timed out, so "not found" means that it never arrived.
IN_FLIGHT = timedelta(minutes=1)
LONGEST_WAIT = timedelta(hours=1)
# Money can arrive after an attempt ends, and a settlement is sometimes denied minutes later.
WATCHED_AFTERWARDS = timedelta(hours=1)
# The failure code of a charge or refund that the merchant gave up on. The provider may yet make it.
RELEASED = "released"
WATCHED_AFTER_RELEASE = timedelta(days=30)


def first_check() -> datetime:
    return times.now() + timedelta(seconds=settings.SWEEP_SECONDS)


def next_check(since: datetime, *, eagerness: int = 10) -> datetime:
    """The longer something has waited, the less often it is asked about."""
    now = times.now()
    return max(first_check(), now + min((now - since) / eagerness, LONGEST_WAIT))


def next_attempt_check(attempt: Attempt) -> datetime | None:
    if attempt.status in AWAITED_ATTEMPT:
        return next_check(attempt.chosen_at)
    ended = attempt.finished_at or attempt.created_at
    # One that we canceled may stay payable at the provider until its own deadline.
    watched_from = max(ended, attempt.expires_at) if attempt.status == AttemptStatus.CANCELED else ended
    watched_for = WATCHED_AFTER_RELEASE if attempt.failure_code == RELEASED else WATCHED_AFTERWARDS
    return next_check(ended, eagerness=1) if times.now() < watched_from + watched_for else None


def next_refund_check(refund: Refund) -> datetime | None:
    given_up = refund.failure_code == RELEASED and times.now() > refund.updated_at + WATCHED_AFTER_RELEASE
    return None if given_up else next_check(refund.created_at)


def if_unanswered(attempt: Attempt) -> datetime:
    """Only an answer ends the polling. Until one comes, each wait is twice the last."""
    now = times.now()
    return now + (now - (attempt.finished_at or attempt.created_at))


def claim_submission(rows: QuerySet, previous: datetime | None) -> bool:
    """Of all who would send the same request to a provider, exactly one gets True."""
    return bool(rows.filter(submitted_at=previous).update(submitted_at=times.now()))


def has_landed(submitted_at: datetime | None) -> bool:
    return submitted_at is None or times.now() - submitted_at > IN_FLIGHT
