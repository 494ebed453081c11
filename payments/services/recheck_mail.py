"""Withdrawing mail about a transfer, a refund or a channel that has stopped being true while it waited."""

from invoices.models import Status
from payments.bill import bill_of
from payments.models import AdapterAccount, Attempt, Refund
from payments.models.checkout import AttemptStatus, SessionStatus
from payments.selectors import refund_document
from payments.services.review_mail import REVIEW_PATH
from plugipay.mail.hooks import Hold
from plugipay.mail.models import Message
from plugipay.mail.services.revise import follow_document


def recheck_transfer_mail(message: Message) -> Hold | None:
    if message.source_type != "transfer":
        return None
    attempt = Attempt.find(message.tenant, message.source_id)
    if REVIEW_PATH in message.text:
        return None if attempt.status == AttemptStatus.CLAIMED else Hold()
    # A rejection, which sends the customer back to the payment page.
    bill = bill_of(attempt.session)
    is_over = bill.status in (Status.PAID, Status.VOID, SessionStatus.COMPLETED)
    return Hold() if is_over or bill.path not in message.text else None


def recheck_failed_refund_mail(message: Message) -> Hold | None:
    """It says to refund again, which must not be done twice."""
    if message.source_type != "failed_refund":
        return None
    refund = Refund.find(message.tenant, message.source_id)
    since = refund.payment.refunds.filter(created_at__gte=message.created_at).exclude(
        status=Refund.Status.FAILED
    )
    is_made_good = sum(since.values_list("amount", flat=True)) >= refund.amount
    return Hold() if refund.status != Refund.Status.FAILED or is_made_good else None


def recheck_refund_mail(message: Message) -> Hold | None:
    if message.source_type != "refund":
        return None
    refund = Refund.find(message.tenant, message.source_id)
    if refund.status == Refund.Status.FAILED:
        return Hold()
    follow_document(message, refund_document(refund))
    return None


def recheck_refused_channel_mail(message: Message) -> Hold | None:
    if message.source_type != "refused_channel":
        return None
    account = AdapterAccount.find(message.tenant, message.source_id)
    return None if account.enabled and account.refused_channels else Hold()
