"""Why a payment or a refund failed, in the reader's language.

A failure is stored as a code and a message, mostly the provider's own, and the API gives both as they are.
People get a sentence that is chosen when they read it.
"""

import re
from collections.abc import Mapping

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from payments.adapters.protocol import PROVIDER_ERROR

Wordings = Mapping[tuple[str, ...], Promise]

DECLINED = _("The payment was declined.")

# Each is found by its codes, or by its messages written as codes. A customer may read these.
DECLINES: Wordings = {
    ("insufficient_funds", "insufficient_balance", "not_sufficient_funds"): _("Insufficient funds."),
    ("card_expired", "expired_card"): _("The card has expired."),
    ("invalid_token", "inactive_or_unauthorized_card"): _("This card can no longer be charged."),
    ("authentication_required",): _("The bank wants the cardholder to confirm this payment with 3-D Secure."),
    ("authentication_failed", "invalid_otp", "expired_otp", "otp_attempt_counts_exceeded"): _(
        "The bank could not verify the cardholder."
    ),
    ("card_declined", "declined_by_issuer", "do_not_honor", "do_not_honour"): _(
        "The bank declined the card."
    ),
    ("invalid_account_details", "invalid_cvv"): _("The card or account details were not accepted."),
    ("account_access_blocked", "account_not_activated"): _("The card or account is blocked or not active."),
    ("payment_amount_limits_exceeded", "payment_attempt_counts_exceeded"): _(
        "The card or account has reached its limit."
    ),
    ("user_declined_payment", "user_did_not_authorize"): _("The payment was not approved by the payer."),
    ("instrument_declined", "paypal_declined_the_payment"): _("PayPal declined the payment."),
    ("expired", "payment_request_expired", "order_expired"): _("The time for the payment ran out."),
    ("channel_unavailable", "issuer_unavailable"): _("The bank or e-wallet was unavailable."),
    ("method_removed", "the_saved_method_was_removed"): _("The saved card was removed."),
}
# These are for the merchant alone: a thief must not learn that the card is known to be stolen.
PRIVATE_DECLINES: Wordings = {
    ("stolen_card",): _("The card is reported lost or stolen."),
    ("suspected_fraudulent",): _("The payment was suspected of fraud."),
    ("declined_by_processor", "the_payment_was_declined", "failed"): DECLINED,
    ("payment_method_required",): _("There was no card to charge."),
    ("the_provider_never_received_it",): _("The provider never received it."),
    (
        "midtrans_takes_only_idr",
        "midtrans_cannot_take_this_amount_or_currency_by_this_method",
        "xendit_cannot_take_this_amount_or_currency_by_this_method",
    ): _("The provider cannot take this amount or currency by this method."),
}
REFUND_FAILURES: Wordings = {
    ("insufficient_balance",): _("Your balance at the provider is too low."),
    ("refund_amount_exceeded",): _("That is more than the provider has left of this payment."),
    ("414",): _("The provider refused this amount, or your balance there is too low."),
    ("412", "ineligible_transaction", "ineligible_transaction_status", "refund_not_allowed"): _(
        "The provider cannot refund this payment as it stands. "
        "A card payment can be refunded once it has settled, usually the next day."
    ),
    ("refund_not_supported",): _("The provider cannot refund a payment made this way."),
    ("partial_refund_not_supported",): _("The provider can refund this payment only in full."),
    ("partial_refund_counts_exceeded",): _("The provider allows no more part refunds of this payment."),
    ("refund_time_limit_exceeded",): _("The provider’s time limit for refunding this payment has passed."),
    ("failed", "cancelled", "refund_failed"): _("The provider did not complete the refund."),
    ("made_late", "made_twice"): _("The provider made this refund after it was released."),
    ("reinstated",): _("The provider gave this money back."),
}
EITHER: Wordings = {
    ("released",): _("Released after no answer from the provider."),
    ("unreachable", "the_provider_could_not_be_reached"): _("The provider could not be reached."),
}


def reason_for_customer(code: str | None, message: str | None) -> str | None:
    """None where there is nothing that they should read. A provider's own words are never shown."""
    return _find(DECLINES, code, message)


def payment_failure(code: str | None, message: str | None) -> str:
    """For the merchant."""
    if known := _find({**DECLINES, **PRIVATE_DECLINES, **EITHER}, code, message):
        return known
    outage = _("The provider could not take the payment.")
    return _quoting(outage if code == PROVIDER_ERROR else DECLINED, message or code)


def refund_failure(code: str | None, message: str | None) -> str:
    """For the merchant."""
    known = _find({**REFUND_FAILURES, **EITHER}, code, message)
    return known or _quoting(_("The provider refused the refund."), message or code)


def _find(wordings: Wordings, code: str | None, message: str | None) -> str | None:
    # What follows a colon is a detail, such as a socket's error.
    for stated in (code or "", (message or "").partition(":")[0]):
        name = "_".join(re.findall(r"[a-z0-9]+", stated.lower()))
        if found := next((wording for names, wording in wordings.items() if name in names), None):
            return str(found)
    return None


def _quoting(sentence: Promise, words: str | None) -> str:
    """The provider's words cannot be translated, but its support will ask for them."""
    quote = _("Details: “%(words)s”")
    return f"{sentence} {quote % {'words': words}}" if words else str(sentence)
