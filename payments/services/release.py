"""The merchant's word that a provider never acted on a charge or a refund. Never call these in a transaction.

The provider is asked once more first, and is still asked afterwards, so late money is booked.
"""

from contextlib import suppress
from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _

from payments.adapters.protocol import ProviderFailure, Report, State
from payments.adapters.registry import adapter_for
from payments.models import Attempt, Refund
from payments.models.checkout import AWAITED_ATTEMPT
from payments.selectors import order_for
from payments.services.apply_report import apply_report
from payments.services.locks import lock_attempt, lock_payment
from payments.services.refund_outcome import fail_refund
from payments.services.session_state import cancel_at_provider
from payments.services.submit_refund import look_up_refund, recheck_payment
from payments.services.timing import RELEASED, first_check, has_landed
from plugipay.core.errors import Conflict
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


def release_charge(tenant: Tenant, attempt_id: str, *, actor: Actor) -> Attempt:
    """It counts as failed, so the invoice can be charged again."""
    attempt = Attempt.find(tenant, attempt_id)
    if attempt.status in AWAITED_ATTEMPT:
        with suppress(ProviderFailure):
            apply_report(
                tenant, attempt.id, adapter_for(tenant, attempt.adapter).look_up(order_for(attempt), {})
            )
    with transaction.atomic():
        attempt = lock_attempt(tenant, attempt_id)
        _require_unanswered(attempt.status in AWAITED_ATTEMPT, attempt.status, attempt.submitted_at)
        audit(tenant, actor, "payment.released", attempt.id, amount=attempt.session.amount)
        cancel_at_provider.enqueue(attempt.id, is_test=attempt.is_test)
        report = Report(state=State.FAILED, failure_code=RELEASED, failure_message=_explanation())
        return apply_report(tenant, attempt.id, report)


def release_refund(tenant: Tenant, refund_id: str, *, actor: Actor) -> Refund:
    """It counts as failed, so its amount can be refunded again."""
    refund = Refund.find(tenant, refund_id)
    if refund.status == Refund.Status.PENDING:
        with suppress(ProviderFailure):
            look_up_refund(refund)
    with transaction.atomic():
        payment = lock_payment(tenant, refund.payment_id)
        refund = Refund.find(tenant, refund_id, lock=True)
        refund.payment = payment
        _require_unanswered(refund.status == Refund.Status.PENDING, refund.status, refund.submitted_at)
        audit(tenant, actor, "refund.released", refund.id, amount=refund.amount)
        fail_refund(refund, RELEASED, _explanation())
        refund.check_at = first_check()
        refund.save(update_fields=["check_at"])
        recheck_payment(payment)
        return refund


def _require_unanswered(is_open: bool, status: str, submitted_at: datetime | None) -> None:
    if not is_open:
        message = _("This is no longer waiting for the provider, so nothing was released. Check its outcome.")
        raise Conflict(message, details={"status": status})
    if not has_landed(submitted_at):
        message = _("This has just been sent to the provider again. Wait a minute for its answer.")
        raise Conflict(message, details={"status": status})


def _explanation() -> str:
    return _("Released after no answer from the provider.")
