from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import PAYABLE
from invoices.services.lifecycle import lock_invoice
from invoices.services.receive import settle
from payments.models import Attempt
from payments.models.checkout import AWAITED_ATTEMPT
from payments.selectors import chargeable, claims_to_review
from payments.services.open_session import session_for_invoice
from payments.services.start_attempt import new_attempt
from plugipay.core import times
from plugipay.core.errors import Conflict, PaymentMethodRequired
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def request_charge(
    tenant: Tenant, invoice_id: str, *, token_id: str | None = None, actor: Actor
) -> Attempt | None:
    """Record the intent to charge a saved method, by default the customer's. A charge under way is reused.

    Pass the result to `submit_attempt` after the commit. It is None if nothing was due.
    """
    invoice = lock_invoice(tenant, invoice_id, PAYABLE)
    if not invoice.amount_due:
        settle(invoice, times.now(), actor=actor)
        return None
    charges = Attempt.within(tenant).filter(session__invoice=invoice, token_id__isnull=False)
    if under_way := charges.filter(status__in=AWAITED_ATTEMPT).first():
        return under_way
    if claims_to_review(tenant).filter(session__invoice=invoice).exists():
        message = _("The customer says that they have paid by transfer. Review that first.")
        raise Conflict(message, details={"status": invoice.status})
    saved = chargeable(invoice.customer, token_id or invoice.customer.default_payment_token_id)
    if saved is None:
        raise PaymentMethodRequired(_("The customer has no saved payment method to charge."))
    audit(tenant, actor, "invoice.charge_started", invoice.id, amount=invoice.amount_due)
    return new_attempt(session_for_invoice(invoice), adapter=saved.adapter, method="card", token_id=saved.id)
