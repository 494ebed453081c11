"""A refund that the merchant released, and that the provider then made. Callers hold the payment's lock."""

from django.db.models import Sum
from django.utils.translation import gettext as _

from invoices.models import Payment
from payments.models import Refund
from payments.selectors import refundable
from payments.services.refund_outcome import complete_refund, new_refund
from plugipay.workspaces.tenancy import Actor

# Stored by release 0.1.0, which left out of the books what went back beyond the payment.
MADE_TWICE = "made_twice"
MADE_LATE = "made_late"


def book_late_refund(refund: Refund) -> None:
    payment = refund.payment
    # The payment's own status may have shown it first. After a reversal, only that status can place it.
    noticed = payment.refunds.filter(
        route=Refund.Route.EXTERNAL, status=Refund.Status.SUCCEEDED, created_at__gte=refund.updated_at
    )
    unbooked = max(refund.amount - noticed.aggregate(total=Sum("amount", default=0))["total"], 0)
    amount = 0 if payment.reversed_at else unbooked
    if amount > refundable(payment) and payment.refunds.filter(status=Refund.Status.PENDING).exists():
        # Whether more went back than was paid depends on how that one ends, so this one stays watched.
        return
    refund.failure_code = refund.failure_message = refund.check_at = None
    if amount == refund.amount:
        complete_refund(refund)
    else:
        refund.failure_code = MADE_LATE
        refund.failure_message = _("The provider made this refund after it was released.")
        refund.save()
        if amount:
            actor = Actor("system", payment.adapter)
            complete_refund(new_refund(payment, amount, Refund.Route.EXTERNAL, refund.reason, actor=actor))
    if amount:
        payment.flag = Payment.Flag.RETURNED
        payment.save(update_fields=["flag"])
