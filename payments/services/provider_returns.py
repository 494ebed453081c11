"""Money that a provider took back, or returned without being asked by us."""

from django.db.models import Sum

from invoices.models import Payment
from invoices.services.reverse import reverse_payment
from payments.adapters.protocol import ProviderPayment
from payments.models import Attempt, Refund
from payments.models.checkout import SessionStatus
from payments.selectors import refundable
from payments.services.refund_outcome import complete_refund, new_refund
from payments.services.session_state import set_status
from plugipay.workspaces.tenancy import Actor


def book_returns(attempt: Attempt, payment: Payment, reported: ProviderPayment) -> None:
    if payment.reversed_at or not (reported.reversed or reported.returned):
        return
    session, actor = attempt.session, Actor("system", attempt.adapter)
    payment.invoice = session.invoice
    known = payment.refunds.exclude(status=Refund.Status.FAILED)
    if reported.reversed and not known.exists():
        if payment.applied and session.status == SessionStatus.COMPLETED:
            set_status(session, SessionStatus.CANCELED)
        reverse_payment(payment, session.invoice, flag=Payment.Flag.REVERSED, actor=actor)
        return
    explained = known.exclude(route=Refund.Route.BY_HAND).aggregate(total=Sum("amount", default=0))["total"]
    unexplained = (payment.amount if reported.reversed else reported.returned) - explained
    if unexplained <= 0:
        return
    # A refund made by hand may have been made in the provider's own dashboard, so it is not booked again.
    by_hand = known.filter(route=Refund.Route.BY_HAND).aggregate(total=Sum("amount", default=0))["total"]
    amount = max(min(unexplained - (0 if reported.reversed else by_hand), refundable(payment)), 0)
    if amount:
        complete_refund(new_refund(payment, amount, Refund.Route.EXTERNAL, Refund.Reason.OTHER, actor=actor))
    # The customer may have what was not booked twice, so the merchant must hear of it, once.
    flag = Payment.Flag.REVERSED if reported.reversed else Payment.Flag.RETURNED
    mark, unbooked = f"unbooked:{flag}:{payment.id}", unexplained - amount
    if amount or unbooked > attempt.provider_data.get(mark, 0):
        attempt.provider_data = {**attempt.provider_data, mark: unbooked}
        payment.flag = flag
        payment.save(update_fields=["flag"])
