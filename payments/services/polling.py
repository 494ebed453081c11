"""Asking providers about whatever is unfinished."""

import logging

from django.db import transaction

from payments.adapters.protocol import ProviderFailure
from payments.models import Attempt, Refund
from payments.services.provider_calls import refresh_attempt
from payments.services.submit_refund import refresh_refund
from payments.services.timing import if_unanswered, next_attempt_check, next_refund_check
from plugipay.core import times
from plugipay.core.outbox.jobs import Queue, job
from plugipay.core.outbox.sweeps import each_separately

logger = logging.getLogger(__name__)


def queue_due_checks() -> None:
    each_separately(Attempt.unscoped.filter(check_at__lte=times.now()), _queue_attempt_check)
    each_separately(Refund.unscoped.filter(check_at__lte=times.now()), _queue_refund_check)


@transaction.atomic
def _queue_attempt_check(attempt_id: str) -> None:
    attempt = Attempt.unscoped.get(pk=attempt_id)
    later = next_attempt_check(attempt) or if_unanswered(attempt)
    if Attempt.unscoped.filter(pk=attempt_id, check_at__lte=times.now()).update(check_at=later):
        check_attempt.enqueue(attempt_id, is_test=attempt.is_test)


@transaction.atomic
def _queue_refund_check(refund_id: str) -> None:
    refund = Refund.unscoped.get(pk=refund_id)
    later = next_refund_check(refund)
    if Refund.unscoped.filter(pk=refund_id, check_at__lte=times.now()).update(check_at=later):
        check_refund.enqueue(refund_id, is_test=refund.is_test)


@job("payments.check_attempt", Queue.PAYMENTS)
def check_attempt(attempt_id: str) -> None:
    attempt = Attempt.unscoped.get(pk=attempt_id)
    try:
        refresh_attempt(attempt)
    except ProviderFailure as failure:
        logger.warning("%s did not say what became of a payment: %s", attempt.adapter, failure.message)


@job("payments.check_refund", Queue.PAYMENTS)
def check_refund(refund_id: str) -> None:
    try:
        refresh_refund(Refund.unscoped.get(pk=refund_id))
    except ProviderFailure as failure:
        logger.warning("The provider did not say what became of a refund: %s", failure.message)
