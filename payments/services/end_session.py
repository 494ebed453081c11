"""The ways a session ends without being paid."""

from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import PAYABLE, Invoice, Status
from payments.models import CheckoutSession
from payments.models.checkout import ACTIVE_SESSION, AWAITED_ATTEMPT, OPEN_ATTEMPT, SessionStatus
from payments.services.locks import lock_session
from payments.services.session_state import close_session
from payments.shapes import session_object
from plugipay.core import times
from plugipay.core.errors import Conflict
from plugipay.core.outbox.sweeps import each_separately
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant

# A session under review waits for the merchant, however long that takes.
EXPIRABLE = (SessionStatus.OPEN, SessionStatus.PENDING, SessionStatus.FAILED)


def require_active(session: CheckoutSession) -> None:
    status = SessionStatus.EXPIRED if is_overdue(session) else session.status
    if status not in ACTIVE_SESSION:
        reasons: dict[str, str] = {
            SessionStatus.COMPLETED: _("This has already been paid."),
            SessionStatus.EXPIRED: _("This payment link has expired."),
            SessionStatus.CANCELED: _("This payment link was canceled."),
        }
        raise Conflict(reasons[status], details={"status": status})


def is_overdue(session: CheckoutSession) -> bool:
    return session.status in EXPIRABLE and session.expires_at <= times.now()


@transaction.atomic
def cancel_session(tenant: Tenant, session_id: str, *, actor: Actor) -> CheckoutSession:
    session = lock_session(tenant, session_id)
    require_active(session)
    close_session(session, SessionStatus.CANCELED)
    audit(tenant, actor, "checkout_session.canceled", session.id)
    return session


def cancel_outdated_session(invoice: Invoice) -> None:
    """A session asks for one amount, so it ends when its invoice no longer owes exactly that."""
    for session in invoice.checkout_sessions.filter(status__in=ACTIVE_SESSION):
        if invoice.status not in PAYABLE or invoice.amount_due != session.amount:
            canceling = OPEN_ATTEMPT if _was_recorded_by_hand(invoice, session) else AWAITED_ATTEMPT
            close_session(session, SessionStatus.CANCELED, canceling=canceling)


def _was_recorded_by_hand(invoice: Invoice, session: CheckoutSession) -> bool:
    """A merchant who records the very amount has seen the claimed transfer. Nothing else answers a claim."""
    recorded = invoice.payments.filter(
        session_id=None, amount=session.amount, created_at__gt=session.created_at
    )
    return invoice.status == Status.PAID and recorded.exists()


def expire_sessions() -> None:
    overdue = CheckoutSession.unscoped.filter(status__in=EXPIRABLE, expires_at__lte=times.now())
    each_separately(overdue, expire_session)


@transaction.atomic
def expire_session(session_id: str) -> None:
    session = lock_session(CheckoutSession.unscoped.get(pk=session_id).tenant, session_id)
    if is_overdue(session):
        close_session(session, SessionStatus.EXPIRED)
        emit(session.tenant, EventType.CHECKOUT_EXPIRED, session_object(session))
