"""Money that a provider took back, or returned without being asked by us.

What must be remembered from one report to the next is noted in the attempt's `provider_data`.
"""

from django.db.models import QuerySet, Sum

from invoices.models import Payment
from invoices.services.reverse import reverse_payment
from payments.adapters.protocol import ProviderPayment
from payments.models import Attempt, Refund
from payments.models.checkout import SessionStatus
from payments.selectors import bookings_of, refundable
from payments.services.refund_outcome import complete_refund, new_refund
from payments.services.session_state import set_status
from payments.services.undo_refund import undo_refund
from plugipay.workspaces.tenancy import Actor


def flips_of(attempt: Attempt) -> int:
    """How often its money has been reversed or reinstated."""
    return attempt.provider_data.get("flips", 0)


def count_flip(attempt: Attempt) -> None:
    _note(attempt, "flips", flips_of(attempt) + 1)


def stands_again(reported: ProviderPayment) -> bool:
    """For money that was reversed: whether the provider holds it, or some of it, once more."""
    return not (reported.reversed or reported.hides_reversal) and reported.returned < reported.amount


def book_returns(attempt: Attempt, payment: Payment, reported: ProviderPayment) -> None:
    session, actor = attempt.session, Actor("system", attempt.adapter)
    payment.invoice = session.invoice
    if stands_again(reported):
        _undo_reversal(attempt, payment)
    if not (reported.reversed or reported.returned):
        return
    # A fee that the provider added for itself was never ours, coming or going.
    returned = min(reported.returned, max(payment.amount, reported.returned - reported.fee))
    known = payment.refunds.exclude(status=Refund.Status.FAILED)
    if reported.reversed and not payment.reversed_at and not known.exists():
        if payment.applied and session.status == SessionStatus.COMPLETED:
            set_status(session, SessionStatus.CANCELED)
        reverse_payment(payment, session.invoice, flag=Payment.Flag.REVERSED, actor=actor)
        count_flip(attempt)
    unexplained = max(returned, payment.amount if reported.reversed else 0) - _explained(payment)
    by_hand = _by_hand_at_provider(attempt, payment, unexplained, is_reversal=reported.reversed)
    if unexplained <= 0:
        return
    amount = max(unexplained - by_hand, 0)
    if known.filter(status=Refund.Status.PENDING).exists():
        # Whether more went back than was paid depends on how that one ends.
        amount = min(amount, refundable(payment))
    if amount:
        refund = new_refund(payment, amount, Refund.Route.EXTERNAL, Refund.Reason.OTHER, actor=actor)
        complete_refund(refund)
        if reported.reversed:
            key = f"reversal:{payment.id}"
            _note(attempt, key, [*attempt.provider_data.get(key, []), refund.id])
            count_flip(attempt)
    # The customer may have what was not booked twice, so the merchant must hear of it, once.
    flag = Payment.Flag.REVERSED if reported.reversed else Payment.Flag.RETURNED
    mark, unbooked = f"unbooked:{flag}:{payment.id}", unexplained - amount
    if amount or unbooked > attempt.provider_data.get(mark, 0):
        _note(attempt, mark, unbooked)
        payment.flag = flag
        payment.save(update_fields=["flag"])


def _explained(payment: Payment) -> int:
    """What the books already show as returned by the provider, over every booking of this money."""
    bookings = bookings_of(payment.tenant, payment.adapter, payment.provider_id)
    refunds = Refund.within(payment.tenant).filter(payment__in=bookings)
    made = refunds.exclude(status=Refund.Status.FAILED).exclude(route=Refund.Route.BY_HAND)
    return _total(made) + (payment.amount if payment.reversed_at else 0)


def _by_hand_at_provider(attempt: Attempt, payment: Payment, unexplained: int, *, is_reversal: bool) -> int:
    """A refund made by hand may have been made in the provider's own dashboard, so it is not booked again.

    A reversal is no such refund: against it counts only what the provider had reported before.
    """
    by_hand = _total(payment.refunds.filter(route=Refund.Route.BY_HAND))
    mark = f"unbooked:{Payment.Flag.RETURNED}:{payment.id}"
    reported_before = attempt.provider_data.get(mark, 0)
    if is_reversal:
        return min(by_hand, reported_before)
    if reported_before > max(unexplained, 0):
        _note(attempt, mark, max(unexplained, 0))
    return by_hand


def _undo_reversal(attempt: Attempt, payment: Payment) -> None:
    """Where the payment already had refunds, its reversal was booked as one more."""
    key = f"reversal:{payment.id}"
    if refund_ids := attempt.provider_data.get(key):
        for refund in payment.refunds.filter(id__in=refund_ids).order_by("-sequence"):
            refund.payment = payment
            undo_refund(refund)
        _note(attempt, key, [])
        count_flip(attempt)
        payment.flag = Payment.Flag.EXCESS if payment.credit_left else None
        payment.save(update_fields=["flag"])


def _total(refunds: QuerySet[Refund]) -> int:
    return refunds.aggregate(total=Sum("amount", default=0))["total"]


def _note(attempt: Attempt, key: str, value: object) -> None:
    attempt.provider_data = {**attempt.provider_data, key: value}
