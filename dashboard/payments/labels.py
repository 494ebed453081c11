"""Payments, refunds and links, in a merchant's words."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from invoices.models import PAYABLE, Invoice, Payment, Status
from payments.adapters.registry import KINDS, MANUAL, SANDBOX
from payments.failures import payment_failure, refund_failure
from payments.models import Attempt, CheckoutSession, Refund
from payments.models.checkout import SessionStatus
from payments.selectors import was_reinstated
from payments.services.end_session import is_overdue
from payments.services.late_refund import MADE_TWICE
from plugipay.core.display import money

TONES: dict[str, str] = {
    SessionStatus.OPEN: "info",
    SessionStatus.PENDING: "info",
    SessionStatus.PENDING_REVIEW: "warning",
    SessionStatus.FAILED: "danger",
    SessionStatus.COMPLETED: "success",
    Refund.Status.SUCCEEDED: "success",
}


def provider_label(kind: str) -> str:
    own = {MANUAL: _("Straight to you"), SANDBOX: _("Sandbox")}
    return own.get(kind) or (KINDS[kind].label if kind in KINDS else kind)


def status_of(row: Payment | Refund | CheckoutSession) -> tuple[str, str | None]:
    """A badge's word and tone."""
    if isinstance(row, CheckoutSession) and is_overdue(row):
        return str(SessionStatus.EXPIRED.label), None
    if not isinstance(row, Payment):
        return row.get_status_display(), TONES.get(row.status)
    if row.reversed_at and row.adapter == MANUAL:
        return pgettext("payment status", "Reversed"), None
    if row.reversed_at:
        return pgettext("payment status", "Taken back"), "danger"
    if row.flag:
        return pgettext("payment status", "To review"), "warning"
    if row.amount_refunded == row.amount:
        return pgettext("payment status", "Refunded"), None
    if row.amount_refunded:
        return pgettext("payment status", "Partly refunded"), None
    return pgettext("payment status", "Received"), "success"


def link_purpose(session: CheckoutSession) -> str:
    return ", ".join(item["name"] for item in session.line_items[:3]) or _("Payment link")


def claim_warning(claim: Attempt) -> str | None:
    """Why confirming this transfer would not simply pay what is due."""
    session, invoice = claim.session, claim.session.invoice
    if invoice and invoice.status == Status.VOID:
        cause = _("This invoice has since been voided.")
    elif (invoice and invoice.status not in PAYABLE) or session.completed_at:
        cause = _("This has since been paid another way.")
    elif not invoice and session.status == SessionStatus.CANCELED:
        cause = _("This payment link has since been canceled.")
    elif invoice and invoice.amount_due != session.amount:
        return _changed_since_claim(invoice, session.amount)
    else:
        return None
    effect = _("Confirm only if this money arrived too. It is then held as credit, for you to refund.")
    return f"{cause} {effect}"


def _changed_since_claim(invoice: Invoice, claimed: int) -> str:
    if claimed < invoice.amount_due:
        warning = _("%(due)s is now due, so this would be a part payment.")
    else:
        warning = _(
            "Only %(due)s is now due. If you have already recorded this transfer, reject it here. "
            "If you confirm it, the rest is held as credit, for you to refund."
        )
    return warning % {"due": money(invoice.amount_due, invoice.currency)}


def charge_failure(invoice: Invoice) -> str:
    """Why its last charge failed."""
    return payment_failure(invoice.metadata.get("failureCode"), invoice.metadata.get("failureReason"))


def why_refund_failed(refund: Refund) -> str:
    return refund_failure(refund.failure_code, refund.failure_message)


def flag_advice(payment: Payment) -> str:
    made = [refund for refund in payment.refunds.all() if refund.status == Refund.Status.SUCCEEDED]
    if beyond := sum(refund.beyond_payment for refund in made):
        advice = _(
            "%(amount)s more went back than was paid, and is in your books as a loss. "
            "Ask the customer or the provider about it."
        )
        return advice % {"amount": money(beyond, payment.currency)}
    if payment.credit_left:
        advice = _("%(amount)s is held as the customer’s credit until you refund it.")
        return advice % {"amount": money(payment.credit_left, payment.currency)}
    if payment.reversed_at and payment.adapter == MANUAL:
        return _("This payment was recorded by mistake, and no longer counts.")
    if was_reinstated(payment):
        return _("The provider took this money back, then returned it. It is booked again as a new payment.")
    if payment.reversed_at:
        return _("You no longer have this money. Anything that it paid for is unpaid again.")
    if any(refund.failure_code == MADE_TWICE for refund in payment.refunds.all()):
        return _(
            "The provider made a refund that you had released, so more went back than was paid. "
            "The extra is not in your books. Ask the customer to return it."
        )
    by_hand = sum(refund.amount for refund in made if refund.route == Refund.Route.BY_HAND)
    if by_hand and payment.flag in (Payment.Flag.REVERSED, Payment.Flag.RETURNED):
        advice = _(
            "You also recorded %(amount)s as refunded by hand. If you sent that yourself, "
            "the customer has it twice, and your books show it once."
        )
        return advice % {"amount": money(by_hand, payment.currency)}
    advice = _(
        "In all, %(amount)s of it is in your books as refunded. The provider’s dashboard has the details."
    )
    return advice % {"amount": money(payment.amount_refunded, payment.currency)}
