from invoices.models import Payment
from invoices.services.lifecycle import lock_invoice
from payments.models import Attempt, CheckoutSession
from plugipay.workspaces.tenancy import Tenant


def lock_session(tenant: Tenant, session_id: str) -> CheckoutSession:
    """The session, with its invoice locked first. Each is read afresh under the lock."""
    invoice_id = CheckoutSession.find(tenant, session_id).invoice_id
    invoice = lock_invoice(tenant, invoice_id) if invoice_id else None
    session = CheckoutSession.find(tenant, session_id, lock=True)
    session.invoice = invoice
    return session


def lock_attempt(tenant: Tenant, attempt_id: str) -> Attempt:
    session = lock_session(tenant, Attempt.find(tenant, attempt_id).session_id)
    # Its own row too: `claim_submission` takes no other lock, and saving must not undo its claim.
    attempt = Attempt.find(tenant, attempt_id, lock=True)
    attempt.session = session
    return attempt


def lock_payment(tenant: Tenant, payment_id: str) -> Payment:
    found = Payment.find(tenant, payment_id)
    invoice = lock_invoice(tenant, found.invoice_id) if found.invoice_id else None
    if invoice is None:
        lock_session(tenant, str(found.session_id))
    payment = Payment.find(tenant, payment_id)
    payment.invoice = invoice
    return payment
