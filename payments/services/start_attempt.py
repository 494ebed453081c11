"""A customer picks a way to pay."""

from datetime import timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import PAYABLE
from invoices.services.lifecycle import lock_invoice
from payments.adapters.registry import MANUAL
from payments.models import Attempt, CheckoutSession
from payments.models.checkout import AWAITED_ATTEMPT, OPEN_ATTEMPT, AttemptStatus
from payments.offers import payment_options
from payments.services.end_session import require_active
from payments.services.locks import lock_session
from payments.services.open_session import session_for_invoice
from payments.services.session_state import cancel_attempt, follow_attempts
from payments.services.timing import first_check
from plugipay.core import times
from plugipay.core.errors import Conflict, InvalidInput, RateLimited
from plugipay.core.ids import new_id
from plugipay.workspaces.tenancy import Tenant

LIFETIME = timedelta(hours=24)
QRIS_LIFETIME = timedelta(minutes=30)
# Providers refuse anything much shorter.
SHORTEST_LIFETIME = timedelta(minutes=15)
MAX_ATTEMPTS_AN_HOUR = 30


@transaction.atomic
def choose_for_invoice(
    tenant: Tenant, invoice_id: str, method: str, channel: str = "", *, save: bool = False
) -> Attempt:
    """Pass the result to `submit_attempt` after the commit."""
    invoice = lock_invoice(tenant, invoice_id, PAYABLE)
    if not invoice.amount_due:
        raise Conflict(_("Nothing is due on this invoice."), details={"status": invoice.status})
    return _choose(session_for_invoice(invoice), method, channel, save)


@transaction.atomic
def choose_for_session(
    tenant: Tenant, session_id: str, method: str, channel: str = "", *, save: bool = False
) -> Attempt:
    """Pass the result to `submit_attempt` after the commit."""
    session = lock_session(tenant, session_id)
    require_active(session)
    return _choose(session, method, channel, save)


def new_attempt(session: CheckoutSession, *, adapter: str, method: str, **fields: object) -> Attempt:
    now = times.now()
    lifetime = QRIS_LIFETIME if method == "qris" and adapter != MANUAL else LIFETIME
    attempt = Attempt.create(
        session.tenant,
        id=new_id("att"),
        session=session,
        status=AttemptStatus.STARTING,
        adapter=adapter,
        method=method,
        expires_at=max(min(now + lifetime, session.expires_at), now + SHORTEST_LIFETIME),
        check_at=first_check(),
        chosen_at=now,
        created_at=now,
        **fields,
    )
    follow_attempts(session)
    return attempt


def _choose(session: CheckoutSession, method: str, channel: str, save: bool) -> Attempt:
    """A reload or a second tab gets the attempt that is already open."""
    options = payment_options(session.tenant, session.amount, session.currency, session.methods)
    option = next((o for o in options if o.offer.method == method and channel in ("", o.offer.channel)), None)
    if option is None:
        raise InvalidInput(_("That way of paying is not available for this payment."), field="method")
    now = times.now()
    if session.attempts.filter(
        status__in=AWAITED_ATTEMPT, token_id__isnull=False, expires_at__gt=now
    ).exists():
        raise Conflict(
            _("A saved card is being charged for this. Please wait."), details={"status": session.status}
        )
    save = save and option.offer.can_save and session.customer_id is not None
    choice = {"adapter": option.adapter, "method": method, "channel": option.offer.channel}
    for attempt in session.attempts.filter(status__in=OPEN_ATTEMPT, token_id=None, **choice):
        if attempt.status == AttemptStatus.CLAIMED or (
            attempt.save_method == save and attempt.expires_at > now
        ):
            attempt.chosen_at = now
            attempt.save(update_fields=["chosen_at"])
            return attempt
        cancel_attempt(attempt)
    if session.attempts.filter(created_at__gt=now - timedelta(hours=1)).count() >= MAX_ATTEMPTS_AN_HOUR:
        raise RateLimited(_("There have been too many tries. Please wait an hour."))
    return new_attempt(session, save_method=save, **choice)
