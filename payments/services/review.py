"""A manual transfer: the customer says that they have paid, and the merchant confirms or rejects it."""

from functools import partial

from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import Payment
from invoices.services.receive import Money
from payments.adapters.registry import MANUAL
from payments.models import Attempt
from payments.models.checkout import OPEN_ATTEMPT, AttemptStatus
from payments.proofs import discard_proof
from payments.services.book import book_money
from payments.services.end_session import require_active
from payments.services.locks import lock_attempt
from payments.services.review_mail import mail_claim_to_merchant, mail_rejection_to_customer
from payments.services.session_state import finish_attempt, follow_attempts
from plugipay.core import times
from plugipay.core.errors import Conflict
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant

REJECTED = "rejected"


@transaction.atomic
def claim_transfer(tenant: Tenant, attempt_id: str, *, proof: str | None = None) -> Attempt:
    """Claiming again only replaces the proof."""
    attempt = lock_attempt(tenant, attempt_id)
    if attempt.status != AttemptStatus.CLAIMED:
        require_active(attempt.session)
        if attempt.adapter != MANUAL or attempt.status not in (*OPEN_ATTEMPT, AttemptStatus.EXPIRED):
            raise Conflict(_("Choose bank transfer first."), details={"status": attempt.session.status})
        attempt.status, attempt.claimed_at, attempt.check_at = AttemptStatus.CLAIMED, times.now(), None
        _audit(attempt, Actor("customer"), "transfer_claimed")
        mail_claim_to_merchant(attempt)
    if proof and attempt.proof and proof != attempt.proof:
        transaction.on_commit(partial(discard_proof, attempt.proof), robust=True)
    attempt.proof = proof or attempt.proof
    attempt.save()
    follow_attempts(attempt.session)
    return attempt


@transaction.atomic
def confirm_transfer(
    tenant: Tenant, attempt_id: str, *, reference: str | None = None, actor: Actor
) -> Payment:
    attempt = _lock_claim(tenant, attempt_id)
    money = Money(
        amount=attempt.session.amount,
        currency=attempt.session.currency,
        adapter=MANUAL,
        method=attempt.method,
        reference=reference,
        session_id=attempt.session_id,
        attempt_id=attempt.id,
        paid_at=attempt.claimed_at or times.now(),
    )
    return book_money(attempt, money, actor=actor)


@transaction.atomic
def reject_transfer(tenant: Tenant, attempt_id: str, *, note: str | None = None, actor: Actor) -> Attempt:
    """The customer sees the note, and may pay again."""
    attempt = _lock_claim(tenant, attempt_id)
    finish_attempt(attempt, AttemptStatus.FAILED, REJECTED, note)
    follow_attempts(attempt.session)
    _audit(attempt, actor, "transfer_rejected", note=note)
    mail_rejection_to_customer(attempt)
    return attempt


def _lock_claim(tenant: Tenant, attempt_id: str) -> Attempt:
    attempt = lock_attempt(tenant, attempt_id)
    if attempt.status != AttemptStatus.CLAIMED:
        raise Conflict(
            _("This transfer is no longer waiting for review."), details={"status": attempt.session.status}
        )
    return attempt


def _audit(attempt: Attempt, actor: Actor, what: str, **details: object) -> None:
    session = attempt.session
    subject = "invoice" if session.invoice_id else "checkout_session"
    audit(
        attempt.tenant,
        actor,
        f"{subject}.{what}",
        session.invoice_id or session.id,
        amount=session.amount,
        **details,
    )
