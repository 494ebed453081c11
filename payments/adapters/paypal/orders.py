"""Reading a PayPal order. Once it has a capture, that decides: the order says COMPLETED even if declined."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from payments.adapters.paypal.amounts import read_amount
from payments.adapters.protocol import ProviderPayment, RefundReport, Report, State
from plugipay.core import times

Resource = Mapping[str, Any]

ARRIVED = ("COMPLETED", "PARTIALLY_REFUNDED", "REFUNDED")
EMPTIED = "emptiedCaptureId"
LOST = ("DECLINED", "DENIED", "FAILED", "REVERSED")
REFUND_STATES = {"COMPLETED": State.PAID, "FAILED": State.FAILED, "CANCELLED": State.FAILED}
# A capture can stay pending for days. Moving the deadline each time keeps it polled.
PENDING_EXTENSION = timedelta(days=1)


def listed(order: Resource, kind: str) -> list[Resource]:
    """Its `captures` or `refunds`."""
    units = order.get("purchase_units") or []
    return [each for unit in units for each in (unit.get("payments") or {}).get(kind) or []]


def link(resource: Resource, *relations: str) -> str | None:
    return next((each["href"] for each in resource.get("links") or [] if each.get("rel") in relations), None)


def capture_report(
    captures: list[Resource], refunds: list[Resource], hint: Mapping[str, Any], noted: Mapping[str, Any]
) -> Report:
    capture = next((each for each in captures if each.get("status") not in LOST), captures[-1])
    status, details = capture.get("status"), {"captureId": capture["id"]}
    was_emptied = noted.get(EMPTIED) == capture["id"]
    if status in ("REFUNDED", *LOST):
        details[EMPTIED] = capture["id"]
    if status in ARRIVED:
        payment = _payment(capture, refunds, hint, was_emptied)
        return Report(state=State.PAID, provider_data=details, payments=[payment])
    if status in LOST:
        return Report(
            state=State.FAILED,
            provider_data=details,
            payments=[_payment(capture, refunds, hint, was_emptied)],
            failure_code=str(status).lower(),
            failure_message="PayPal declined the payment.",
        )
    return Report(state=State.PENDING, provider_data=details, expires_at=times.now() + PENDING_EXTENSION)


def refund_report(refund: Resource) -> RefundReport:
    state = REFUND_STATES.get(refund.get("status", ""), State.PENDING)
    if state != State.FAILED:
        return RefundReport(state=state, provider_id=refund.get("id"))
    return RefundReport(
        state=state,
        provider_id=refund.get("id"),
        failure_code=refund["status"].lower(),
        failure_message="PayPal did not complete the refund.",
    )


def _payment(
    capture: Resource, refunds: list[Resource], hint: Mapping[str, Any], was_emptied: bool
) -> ProviderPayment:
    amount, currency = read_amount(capture)
    emptied = capture["status"] == "REFUNDED"
    returned = sum(abs(read_amount(each)[0]) for each in refunds if each.get("status") == "COMPLETED")
    # No status of a capture means "charged back". Only the event says so, and PayPal signs all of that.
    # A capture that was seen empty and holds money again has outlived that event.
    taken_back = hint.get("reversedCaptureId") == capture["id"] and (
        emptied or (not was_emptied and abs(read_amount(hint)[0]) >= amount)
    )
    return ProviderPayment(
        id=capture["id"],
        amount=amount,
        currency=currency,
        paid_at=_moment(capture.get("create_time")),
        returned=amount if emptied and not refunds else returned,
        reversed=taken_back or capture["status"] in LOST,
        hides_reversal=emptied or not was_emptied,
    )


def _moment(stated: object) -> datetime | None:
    try:
        return datetime.fromisoformat(str(stated))
    except ValueError:
        return None
