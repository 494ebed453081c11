from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import Payment
from invoices.services.reverse import reverse_payment
from payments.adapters.registry import MANUAL
from payments.models import Refund
from payments.models.checkout import SessionStatus
from payments.services.locks import lock_payment, lock_session
from payments.services.session_state import set_status
from plugipay.core.errors import Conflict
from plugipay.workspaces.tenancy import Actor, Tenant


def why_not_undo(payment: Payment) -> str | None:
    if payment.reversed_at:
        return _("This payment is already reversed.")
    if payment.adapter != MANUAL:
        return _("This money really came, through a provider. Refund it instead.")
    if payment.refunds.exclude(status=Refund.Status.FAILED).exists():
        return _("This payment has a refund, so it cannot be reversed.")
    return None


@transaction.atomic
def undo_payment(tenant: Tenant, payment_id: str, *, actor: Actor) -> Payment:
    """Reverse a payment that was recorded or confirmed by mistake."""
    payment = lock_payment(tenant, payment_id)
    if reason := why_not_undo(payment):
        raise Conflict(reason, details={"status": "reversed" if payment.reversed_at else "succeeded"})
    if payment.session_id and payment.applied:
        session = lock_session(tenant, payment.session_id)
        if session.status == SessionStatus.COMPLETED:
            set_status(session, SessionStatus.CANCELED)
    reverse_payment(payment, payment.invoice, actor=actor)
    return payment
