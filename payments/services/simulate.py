"""Playing the customer's part in test mode."""

from django.db import transaction
from django.utils.translation import gettext as _

from payments.adapters.protocol import State
from payments.adapters.registry import SANDBOX
from payments.adapters.sandbox import Sandbox
from payments.models import Attempt, Callback, CheckoutSession
from payments.services.callbacks import store_callback
from payments.services.end_session import expire_session, require_active
from payments.services.locks import lock_session
from payments.services.start_attempt import new_attempt
from plugipay.core import times
from plugipay.core.errors import Forbidden
from plugipay.workspaces.tenancy import Tenant


@transaction.atomic
def simulate(tenant: Tenant, session_id: str, outcome: State) -> Callback:
    """Store the sandbox's callback. A worker takes it from there, unless the caller runs it first."""
    session = lock_session(tenant, session_id)
    if not tenant.is_test:
        raise Forbidden(_("Payments can be simulated in test mode only."))
    attempt = _attempt_to_decide(session)
    body = Sandbox(tenant).decide(attempt.id, outcome)
    if outcome == State.EXPIRED:
        CheckoutSession.within(tenant).filter(id=session.id, completed_at=None).update(expires_at=times.now())
        expire_session(session.id)
    return store_callback(tenant, SANDBOX, {}, body)


def _attempt_to_decide(session: CheckoutSession) -> Attempt:
    """The last one chosen, even if it has ended: that is how late money is simulated."""
    attempts = session.attempts.filter(adapter=SANDBOX, token_id=None)
    if attempt := attempts.order_by("chosen_at", "id").last():
        return attempt
    require_active(session)
    method = next(iter(session.methods), "qris" if session.currency == "IDR" else "card")
    return new_attempt(session, adapter=SANDBOX, method=method, submitted_at=times.now())
