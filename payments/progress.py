"""How far a customer has got with paying a bill."""

import re
from dataclasses import dataclass
from enum import StrEnum

from payments.adapters.protocol import Instructions
from payments.adapters.registry import MANUAL
from payments.bill import Bill
from payments.failures import reason_for_customer
from payments.models import Attempt
from payments.models.checkout import AWAITED_ATTEMPT, AttemptStatus, SessionStatus
from payments.services.provider_calls import PROVIDER_ERROR
from payments.services.review import REJECTED
from plugipay.core import times

ORIGIN = re.compile(r"https?://[a-z0-9.-]+(?::\d+)?(?=[/?#]|\Z)", re.IGNORECASE)


class Step(StrEnum):
    # Paid, or no longer payable.
    CLOSED = "closed"
    CHOOSE = "choose"
    STARTING = "starting"
    INSTRUCTIONS = "instructions"
    TRANSFER = "transfer"
    REVIEW = "review"
    CHARGING = "charging"


class Setback(StrEnum):
    FAILED = "failed"
    UNAVAILABLE = "unavailable"
    EXPIRED = "expired"
    REJECTED = "rejected"
    # Money came, but was the wrong amount or was taken back.
    UNSETTLED = "unsettled"


@dataclass(frozen=True)
class Progress:
    step: Step
    # The one that the step or the setback is about.
    attempt: Attempt | None = None
    setback: Setback | None = None
    # A transfer in review, even if the customer has since chosen another way.
    claim: Attempt | None = None

    @property
    def merchant_note(self) -> str | None:
        """A provider's own failure message is for the merchant, and is never shown."""
        return self.attempt.failure_message if self.attempt and self.setback == Setback.REJECTED else None

    @property
    def decline_reason(self) -> str | None:
        failed = self.attempt if self.setback == Setback.FAILED else None
        return reason_for_customer(failed.failure_code, failed.failure_message) if failed else None


def progress_of(bill: Bill) -> Progress:
    if not bill.is_payable:
        last = bill.attempts.first() if bill.status == SessionStatus.EXPIRED else None
        rejected = last and last.failure_code == REJECTED
        return Progress(Step.CLOSED, last, Setback.REJECTED) if rejected else Progress(Step.CLOSED)
    attempts = bill.recent_attempts
    live = [attempt for attempt in attempts if _is_live(attempt)]
    claim = next((attempt for attempt in attempts if attempt.status == AttemptStatus.CLAIMED), None)
    if charge := next((attempt for attempt in live if attempt.token_id), None):
        return Progress(Step.CHARGING, charge, claim=claim)
    if not attempts:
        return Progress(Step.CHOOSE)
    last = attempts[0]
    if last in live:
        if last.adapter == MANUAL:
            return Progress(Step.TRANSFER, last, claim=claim)
        step = Step.STARTING if last.status == AttemptStatus.STARTING else Step.INSTRUCTIONS
        return Progress(step, last, claim=claim)
    if claim:
        return Progress(Step.REVIEW, claim, claim=claim)
    return Progress(Step.CHOOSE, last, _setback(last))


def fingerprint(bill: Bill, progress: Progress) -> str:
    """Changes when an open page is out of date."""
    return f"{bill.status}.{bill.amount}.{progress.step}.{progress.attempt or ''}.{progress.setback or ''}"


def safe_instructions(stored: dict[str, str]) -> Instructions:
    """A provider's URL becomes a link or an image only if it is a web address."""
    return Instructions.model_validate(
        {name: value for name, value in stored.items() if not name.endswith("_url") or ORIGIN.match(value)}
    )


def _is_live(attempt: Attempt) -> bool:
    return attempt.status in AWAITED_ATTEMPT and attempt.expires_at > times.now()


def _setback(attempt: Attempt) -> Setback | None:
    if attempt.status == AttemptStatus.FAILED:
        by_code = {REJECTED: Setback.REJECTED, PROVIDER_ERROR: Setback.UNAVAILABLE}
        return by_code.get(attempt.failure_code or "", Setback.FAILED)
    if attempt.status == AttemptStatus.SUCCEEDED:
        return Setback.UNSETTLED
    # A bank account does not expire, and an attempt that we withdrew is no fault of the customer's.
    withdrawn = attempt.status == AttemptStatus.CANCELED and attempt.session.status != SessionStatus.EXPIRED
    return None if withdrawn or attempt.adapter == MANUAL else Setback.EXPIRED
