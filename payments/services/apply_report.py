"""Bringing our records in line with a provider's report. Reports repeat, and arrive out of order."""

from datetime import timedelta

from django.db import transaction

from invoices.models import PAYABLE
from invoices.services.note_failure import note_payment_failure
from payments.adapters.protocol import AUTHENTICATION_REQUIRED, Report, State
from payments.adapters.registry import MANUAL
from payments.hooks import charge_failed
from payments.models import Attempt
from payments.models.checkout import AWAITED_ATTEMPT, AttemptStatus
from payments.services.book import book_provider_payment
from payments.services.locks import lock_attempt
from payments.services.provider_returns import flips_of
from payments.services.saved_methods import save_card
from payments.services.session_state import cancel_at_provider, finish_attempt, follow_attempts
from payments.services.timing import WATCHED_AFTERWARDS, first_check, next_attempt_check
from plugipay.core import times
from plugipay.workspaces.tenancy import Tenant


@transaction.atomic
def apply_report(
    tenant: Tenant, attempt_id: str, report: Report, *, flips_when_asked: int | None = None
) -> Attempt:
    """`flips_when_asked` is `flips_of` the attempt from before the provider was asked."""
    attempt = lock_attempt(tenant, attempt_id)
    # Money was reversed or reinstated while this report was on its way, so it may be older than that news.
    is_overtaken = flips_when_asked not in (None, flips_of(attempt))
    _note_details(attempt, report)
    if report.saved_card and attempt.save_method and report.state == State.PAID:
        save_card(attempt, report.saved_card)
    for payment in report.payments:
        book_provider_payment(attempt, payment, is_overtaken=is_overtaken)
    # Only an attempt that is still awaited can fail or lapse, so a late report never undoes a payment.
    if attempt.status in AWAITED_ATTEMPT:
        _advance(attempt, report)
    manual_and_over = attempt.adapter == MANUAL and attempt.status not in AWAITED_ATTEMPT
    attempt.check_at = None if manual_and_over else next_attempt_check(attempt)
    if is_overtaken:
        attempt.check_at = first_check()
    attempt.save()
    return attempt


def _note_details(attempt: Attempt, report: Report) -> None:
    if report.provider_id and not attempt.provider_id and attempt.status == AttemptStatus.CANCELED:
        # It was canceled while the provider was still creating it.
        cancel_at_provider.enqueue(attempt.id, is_test=attempt.is_test)
    attempt.provider_id = attempt.provider_id or report.provider_id
    attempt.provider_data = {**attempt.provider_data, **report.provider_data}
    attempt.expires_at = report.expires_at or attempt.expires_at
    if report.instructions:
        attempt.instructions = {**attempt.instructions, **report.instructions.model_dump(exclude_none=True)}


def _advance(attempt: Attempt, report: Report) -> None:
    # A saved method's charge ends only on the provider's word: to give up on it would allow a second.
    grace = timedelta() if attempt.adapter == MANUAL else WATCHED_AFTERWARDS
    lapsed = attempt.token_id is None and times.now() > attempt.expires_at + grace
    if report.state == State.FAILED or (report.state == State.EXPIRED and attempt.token_id):
        finish_attempt(
            attempt, AttemptStatus.FAILED, report.failure_code or report.state, report.failure_message
        )
    elif report.state == State.EXPIRED or lapsed:
        finish_attempt(attempt, AttemptStatus.EXPIRED)
    elif report.state == State.PENDING:
        attempt.status = AttemptStatus.PENDING
        attempt.save()
    follow_attempts(attempt.session)
    if attempt.status == AttemptStatus.FAILED and attempt.token_id:
        _note_failed_charge(attempt)


def _note_failed_charge(attempt: Attempt) -> None:
    if attempt.failure_code == AUTHENTICATION_REQUIRED:
        # Nobody was given the bank's page, but the provider would go on waiting for it.
        cancel_at_provider.enqueue(attempt.id, is_test=attempt.is_test)
    invoice = attempt.session.invoice
    if invoice and invoice.status in PAYABLE:
        code = attempt.failure_code or State.FAILED
        note_payment_failure(invoice, code, attempt.failure_message or code)
        charge_failed(invoice, attempt)
