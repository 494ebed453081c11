"""The part of a hosted page where the customer pays."""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from invoices.hooks import PaymentPanel
from invoices.models import Invoice
from payments.adapters.protocol import Offer
from payments.adapters.registry import SANDBOX
from payments.bill import Bill
from payments.models import Attempt
from payments.progress import ORIGIN, Progress, Step, fingerprint, progress_of, safe_instructions
from payments.proofs import MAX_PROOF_BYTES
from payments.transfers import manual_methods, transfer_details
from plugipay.core import times
from plugipay.documents.methods import METHOD_LABELS
from plugipay.http.middleware import DEFAULT_POLICY

WAITING = (Step.STARTING, Step.INSTRUCTIONS, Step.REVIEW, Step.CHARGING)
HINTS = {
    "qris": _("Scan with any bank or e-wallet app"),
    "va": _("Transfer from your bank, confirmed automatically"),
    "bank_transfer": _("Transfer to a bank account"),
    "ewallet": _("Pay in your e-wallet app"),
    "card": _("Credit or debit card"),
    "retail": _("Pay in cash at a shop"),
    "paypal": _("Pay with your PayPal account"),
}


@dataclass(frozen=True)
class Choice:
    method: str
    label: object
    hint: object
    offers: list[Offer]
    can_save: bool


def invoice_panel(request: HttpRequest, invoice: Invoice) -> PaymentPanel:
    return payment_panel(request, Bill(invoice))


def payment_panel(request: HttpRequest, bill: Bill) -> PaymentPanel:
    actual = progress_of(bill)
    asked = request.GET.get("step")
    progress = actual
    if asked == Step.CHOOSE and actual.step not in (Step.CLOSED, Step.CHARGING, Step.CHOOSE):
        progress = Progress(Step.CHOOSE, claim=actual.claim)
    progress, method = _with_transfer(bill, progress)
    attempt = progress.attempt
    shown = safe_instructions(attempt.instructions if attempt and progress.step == Step.INSTRUCTIONS else {})
    adding_proof = progress.step == Step.REVIEW and asked == "proof"
    context: dict[str, Any] = {
        "bill": bill,
        "progress": progress,
        "attempt": attempt,
        "method": method,
        "method_label": METHOD_LABELS.get(method or ""),
        "amount": attempt.session.amount if attempt and progress.step in WAITING else bill.amount,
        "choices": _choices(bill),
        "instructions": shown,
        "transfer": transfer_details(bill, method) if progress.step == Step.TRANSFER else None,
        "adding_proof": adding_proof,
        "max_proof_bytes": MAX_PROOF_BYTES,
        "can_simulate": progress.step == Step.INSTRUCTIONS and attempt and attempt.adapter == SANDBOX,
        "fingerprint": fingerprint(bill, actual),
        "poll_seconds": 3 if progress.step in WAITING and progress.step != Step.REVIEW else 10,
        # Without JavaScript the whole page is loaded again, so never while it has a field to fill in.
        "refresh_seconds": _refresh_seconds(attempt)
        if attempt and progress.step in WAITING and not adding_proof
        else None,
    }
    image_origin = ORIGIN.match(shown.qr_image_url or "") if not shown.qr_string else None
    policy = DEFAULT_POLICY.replace("img-src", f"img-src {image_origin[0]}") if image_origin else None
    return PaymentPanel(
        template="payments/panel.html",
        head_template="payments/head.html",
        context=context,
        is_empty=progress.step == Step.CHOOSE and not bill.options and not progress.setback,
        is_under_way=bill.is_payable and bool(asked or attempt or request.method == "POST"),
        content_security_policy=policy,
    )


def _refresh_seconds(attempt: Attempt) -> int:
    """Soon at first, when an answer is likeliest, and then seldom enough to read by."""
    waited = times.now() - attempt.chosen_at
    return min(5 + int(waited.total_seconds()) // 6, 30)


def _with_transfer(bill: Bill, progress: Progress) -> tuple[Progress, str | None]:
    """The method on show. A transfer may since have been withdrawn, or be the only way, needing no choice."""
    method = progress.attempt.method if progress.attempt else None
    manual = manual_methods(bill)
    if progress.step == Step.TRANSFER and method not in manual:
        progress = replace(progress, step=Step.CHOOSE)
    if progress.step == Step.CHOOSE and manual and len(bill.options) == 1:
        return replace(progress, step=Step.TRANSFER), manual[0]
    return progress, method


def _choices(bill: Bill) -> list[Choice]:
    choices = []
    for method, options in groupby(bill.options, key=lambda option: option.offer.method):
        offers = [option.offer for option in options]
        can_save = bill.source.customer_id is not None and any(offer.can_save for offer in offers)
        choices.append(Choice(method, METHOD_LABELS[method], HINTS[method], offers, can_save))
    return choices
