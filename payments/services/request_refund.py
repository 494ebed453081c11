from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import Payment, Status
from payments.adapters.registry import MANUAL, adapter_for
from payments.models import Refund
from payments.selectors import attempt_behind, order_for, refundable
from payments.services.locks import lock_payment
from payments.services.refund_outcome import complete_refund, new_refund
from payments.services.timing import first_check
from plugipay.core.display import money
from plugipay.core.errors import Conflict, InvalidInput
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def request_refund(
    tenant: Tenant,
    payment_id: str,
    *,
    amount: int | None = None,
    reason: str = Refund.Reason.REQUESTED_BY_CUSTOMER,
    by_hand: bool = False,
    metadata: dict[str, str] | None = None,
    actor: Actor,
) -> Refund:
    """Reserve the amount, by default all that is left.

    Pass a pending result to `submit_refund` after the commit.
    One made by hand, as any of a manual payment is, has already happened and is booked at once.
    """
    payment = lock_payment(tenant, payment_id)
    amount = checked_amount(payment, amount)
    if by_hand or payment.adapter == MANUAL:
        refund = new_refund(
            payment, amount, Refund.Route.BY_HAND, reason, metadata=metadata or {}, actor=actor
        )
        complete_refund(refund)
        return refund
    if obstacle := refund_obstacle(payment, amount):
        advice = _("Send the money yourself, then record it as a refund made by hand.")
        raise Conflict(f"{obstacle} {advice}", details={"reason": "refund_not_supported"})
    return new_refund(
        payment,
        amount,
        Refund.Route.PROVIDER,
        reason,
        metadata=metadata or {},
        check_at=first_check(),
        actor=actor,
    )


def refund_obstacle(payment: Payment, amount: int) -> str | None:
    """Why the provider cannot make this refund; None if it can."""
    attempt = attempt_behind(payment)
    if attempt is None:
        return _("This money did not come through a provider.")
    adapter = adapter_for(payment.tenant, payment.adapter)
    return adapter.refund_obstacle(order_for(attempt), payment.method, partial=amount < payment.amount)


def checked_amount(payment: Payment, amount: int | None) -> int:
    left = refundable(payment)
    if amount is None and not left:
        raise Conflict(_("Nothing is left to refund on this payment."), details={"status": "refunded"})
    amount = left if amount is None else amount
    if not 0 < amount <= left:
        message = _("At most %(amount)s of this payment can still be refunded.")
        raise InvalidInput(message % {"amount": money(left, payment.currency)}, field="amount")
    invoice = payment.invoice
    if invoice and invoice.status != Status.PAID and payment.applied:
        raise Conflict(
            _("An invoice can be refunded once it is paid in full."), details={"status": invoice.status}
        )
    return amount
