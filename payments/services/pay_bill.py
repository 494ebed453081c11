"""What a customer can do with nothing but the link."""

from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import Invoice
from payments.bill import Bill
from payments.models import Attempt
from payments.models.checkout import AttemptStatus
from payments.proofs import discard_proof, store_proof
from payments.services.provider_calls import submit_attempt
from payments.services.review import claim_transfer
from payments.services.start_attempt import choose_for_invoice, choose_for_session
from plugipay.core.errors import Conflict


def start_paying(bill: Bill, method: str, channel: str = "", *, save: bool = False) -> Attempt:
    return submit_attempt(bill.tenant, _choose(bill, method, channel, save).id)


def say_paid(bill: Bill, method: str, *, amount: int, proof: bytes | None = None) -> Attempt:
    """`amount` is what the customer was shown. They may have read the account off the PDF days ago."""
    stored = None if proof is None else store_proof(proof)
    try:
        return _claim(bill, method, amount, stored)
    except Exception:
        if stored:
            discard_proof(stored)
        raise


@transaction.atomic
def _claim(bill: Bill, method: str, amount: int, proof: str | None) -> Attempt:
    claimed = bill.attempts.filter(status=AttemptStatus.CLAIMED, method=method, session__amount=amount)
    attempt = claimed.first() or _choose(bill, method)
    if attempt.session.amount != amount:
        raise Conflict(_("The amount to pay has changed. Check it, and try again."))
    return claim_transfer(bill.tenant, attempt.id, proof=proof)


def _choose(bill: Bill, method: str, channel: str = "", save: bool = False) -> Attempt:
    choose = choose_for_invoice if isinstance(bill.source, Invoice) else choose_for_session
    return choose(bill.tenant, bill.id, method, channel, save=save)
