"""Sending a refund to its provider, and asking what became of it. Never call these in a transaction."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from invoices.models import Payment
from payments.adapters.protocol import (
    OutcomeUnknown,
    ProviderFailure,
    RefundOrder,
    RefundReport,
    Rejected,
    State,
)
from payments.adapters.registry import adapter_for
from payments.models import Attempt, Refund
from payments.selectors import order_for, refundable
from payments.services.late_refund import book_late_refund
from payments.services.locks import lock_payment
from payments.services.refund_mail import mail_failed_refund
from payments.services.refund_outcome import complete_refund, fail_refund
from payments.services.timing import RELEASED, claim_submission, first_check, has_landed
from plugipay.workspaces.tenancy import Tenant


def submit_refund(tenant: Tenant, refund_id: str) -> Refund:
    """Send it, unless someone already has. It comes back still pending if the outcome is not yet known."""
    refund = Refund.find(tenant, refund_id)
    return _send(refund, is_awaited=True) if refund.submitted_at is None else refund


def refresh_refund(refund: Refund, hint: Mapping[str, Any] | None = None) -> Refund:
    if refund.failure_code == RELEASED:
        return look_up_refund(refund)
    if refund.status != Refund.Status.PENDING:
        return refund
    if refund.submitted_at is None:
        return _send(refund)
    landed = has_landed(refund.submitted_at)
    report = adapter_for(refund.tenant, refund.payment.adapter).look_up_refund(_order(refund), hint or {})
    never_arrived = report.state == State.NOT_FOUND and landed and refund.provider_id is None
    return _send(refund) if never_arrived else _apply(refund, report)


def look_up_refund(refund: Refund) -> Refund:
    """Book what the provider says of it, and send nothing."""
    return _apply(
        refund, adapter_for(refund.tenant, refund.payment.adapter).look_up_refund(_order(refund), {})
    )


def recheck_payment(payment: Payment) -> None:
    """While a refund was pending, it passed for the reason why the provider held less."""
    Attempt.within(payment.tenant).filter(id=payment.attempt_id).update(check_at=first_check())


def _send(refund: Refund, *, is_awaited: bool = False) -> Refund:
    unsent = Refund.unscoped.filter(pk=refund.pk, status=Refund.Status.PENDING)
    if not claim_submission(unsent, refund.submitted_at):
        return Refund.find(refund.tenant, refund.id)
    is_resent, order = refund.submitted_at is not None, _order(refund)
    try:
        report = adapter_for(refund.tenant, refund.payment.adapter).refund(order)
    except ProviderFailure as failure:
        if isinstance(failure, OutcomeUnknown) or (is_resent and not isinstance(failure, Rejected)):
            return refund
        report = RefundReport(state=State.FAILED, failure_code=failure.code, failure_message=failure.message)
        if is_resent:
            # A second try may be refused only because the first went through.
            first = adapter_for(refund.tenant, refund.payment.adapter).look_up_refund(order, {})
            report = report if first.state == State.NOT_FOUND else first
    return _apply(refund, report, is_awaited=is_awaited)


@transaction.atomic
def _apply(stale: Refund, report: RefundReport, *, is_awaited: bool = False) -> Refund:
    """`is_awaited` means that whoever asked for the refund is about to see this answer."""
    payment = lock_payment(stale.tenant, stale.payment_id)
    refund = Refund.find(stale.tenant, stale.id)
    refund.payment = payment
    if refund.failure_code == RELEASED and report.state == State.PAID:
        refund.provider_id = refund.provider_id or report.provider_id
        book_late_refund(refund)
        recheck_payment(payment)
        return refund
    if refund.status != Refund.Status.PENDING:
        return refund
    refund.provider_id = refund.provider_id or report.provider_id
    if report.state == State.PAID:
        complete_refund(refund)
        if payment.flag and not refundable(payment):
            recheck_payment(payment)
    elif report.state in (State.FAILED, State.EXPIRED):
        fail_refund(refund, report.failure_code, report.failure_message)
        recheck_payment(payment)
        if not is_awaited:
            mail_failed_refund(refund)
    else:
        refund.save(update_fields=["provider_id"])
    return refund


def _order(refund: Refund) -> RefundOrder:
    return RefundOrder(
        reference=refund.id,
        order=order_for(Attempt.find(refund.tenant, str(refund.payment.attempt_id))),
        payment_id=str(refund.payment.provider_id),
        amount=refund.amount,
        currency=refund.currency,
        reason=refund.reason,
        provider_id=refund.provider_id,
        note=_note_for_customer(refund.payment),
    )


def _note_for_customer(payment: Payment) -> str:
    """Never the merchant's own reason, which may be "fraudulent"."""
    workspace = payment.tenant.workspace
    with translation.override((payment.customer and payment.customer.locale) or workspace.locale):
        note = _("Refund from %(merchant)s") % {"merchant": workspace.name}
    return f"{note} ({payment.invoice.number})" if payment.invoice else note
