"""Reading what became of an order.

A session, or a saved card's charge, leads to a payment request, and that to a payment. Only a payment that
Xendit shows as succeeded counts as money. Each one is noted in `provider_data`, under `payment:<id>`.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.utils.dateparse import parse_datetime

from payments.adapters.http import from_major_units
from payments.adapters.protocol import (
    AUTHENTICATION_REQUIRED,
    PROVIDER_ERROR,
    Instructions,
    Order,
    ProviderFailure,
    ProviderPayment,
    Report,
    SavedCard,
    State,
)
from payments.adapters.xendit.channels import BY_CODE
from payments.adapters.xendit.client import OUTAGES, Client, Record, required
from payments.adapters.xendit.refunds import refunded_total

REQUESTS = "/v3/payment_requests"
NOTE = "payment:"
ENDINGS = {"FAILED": State.FAILED, "EXPIRED": State.EXPIRED, "CANCELED": State.EXPIRED}


def noted_payments(order: Order) -> dict[str, Record]:
    return {key.removeprefix(NOTE): note for key, note in order.provider_data.items() if key.startswith(NOTE)}


def session_report(session: Record) -> Report:
    link = session.get("payment_link_url")
    return Report(
        state=ENDINGS.get(required(session, "status"), State.PENDING),
        provider_id=required(session, "payment_session_id", "id"),
        instructions=Instructions(redirect_url=link) if link else None,
        expires_at=_time(session.get("expires_at")),
    )


def charge_report(request: Record) -> Report:
    status, code = required(request, "status"), request.get("failure_code")
    state, message = ENDINGS.get(status, State.PENDING), code and code.replace("_", " ").capitalize()
    if status == "REQUIRES_ACTION":
        state, code, message = State.FAILED, AUTHENTICATION_REQUIRED, "The card needs 3-D Secure."
    return Report(
        state=state,
        provider_id=required(request, "payment_request_id", "id"),
        failure_code=PROVIDER_ERROR if code in OUTAGES else code and code.lower(),
        failure_message=message,
    )


def look_up_session(client: Client, order: Order, hint: Mapping[str, Any]) -> Report:
    session = client.find("/sessions", order.provider_id or hint.get("session_id"))
    if session is None or not (order.provider_id or _is_for(order, session)):
        # Sessions cannot be searched. One whose answer was lost gave nobody a link, and is never sent again.
        return with_payments(client, order, Report(state=State.NOT_FOUND), {}, hint)
    report = with_payments(client, order, session_report(session), session, hint)
    if report.state == State.PAID and order.save_method and session.get("payment_token_id"):
        return replace(report, saved_card=_saved_card(client, session["payment_token_id"]))
    return report


def look_up_charge(client: Client, order: Order, hint: Mapping[str, Any]) -> Report:
    request = client.read(REQUESTS, order.provider_id) if order.provider_id else _search(client, order, hint)
    if request is None:
        # Never `NOT_FOUND`: Xendit promises neither that its list is complete nor to refuse a second charge.
        return with_payments(client, order, Report(state=State.PENDING), {}, hint)
    return with_payments(client, order, charge_report(request), request, hint)


def with_payments(
    client: Client, order: Order, report: Report, source: Record, hint: Mapping[str, Any]
) -> Report:
    """Add the payments that the session or request shows, that were seen before, or that a callback names."""
    noted, shown = noted_payments(order), _payment_shown(client, source)
    payments, notes = [], {}
    for payment_id in dict.fromkeys([shown, *noted, hint.get("payment_id")]):
        record = client.find("/v3/payments", payment_id)
        if record is None or not (payment_id == shown or payment_id in noted or _is_for(order, record)):
            continue
        # Only money that was seen before can have been taken back; otherwise this is just a failed try.
        taken_back = payment_id in noted and record.get("status") in ENDINGS
        if record.get("status") != "SUCCEEDED" and not taken_back:
            continue
        payment, request_id = _payment(record), required(record, "payment_request_id")
        # Refunds are read from the second look on, so that they never hold up the booking.
        returned = refunded_total(client, request_id, payment.currency) if payment_id in noted else 0
        payments.append(replace(payment, returned=returned, reversed=taken_back))
        notes[NOTE + payment.id] = {"request_id": request_id, "channel": record.get("channel_code")}
    paid = any(not payment.reversed for payment in payments)
    return replace(report, state=State.PAID if paid else report.state, payments=payments, provider_data=notes)


def _search(client: Client, order: Order, hint: Mapping[str, Any]) -> Record | None:
    """The payment request of a charge whose answer was lost."""
    named = client.find(REQUESTS, hint.get("request_id"))
    if named and _is_for(order, named):
        return named
    for listed in client.each("/payment_requests", reference_id=order.reference):
        if _is_for(order, listed):
            return client.read(REQUESTS, required(listed, "id", "payment_request_id"))
    return None


def _is_for(order: Order, record: Record) -> bool:
    """A session's payment may carry our reference with a suffix."""
    return str(record.get("reference_id")).startswith(order.reference)


def _payment_shown(client: Client, source: Record) -> str | None:
    named = source.get("payment_id") or source.get("latest_payment_id")
    if named or "session_type" not in source:
        return named
    return (client.find(REQUESTS, source.get("payment_request_id")) or {}).get("latest_payment_id")


def _payment(record: Record) -> ProviderPayment:
    currency, captures = required(record, "currency"), record.get("captures") or []
    amounts = [capture.get("capture_amount") for capture in captures] or [record.get("request_amount")]
    channel = BY_CODE.get(record.get("channel_code", ""))
    return ProviderPayment(
        id=required(record, "payment_id"),
        amount=sum(from_major_units(amount, currency) for amount in amounts),
        currency=currency,
        method=channel.offer.method if channel else None,
        paid_at=_time(captures[-1].get("capture_timestamp") if captures else record.get("updated")),
    )


def _saved_card(client: Client, token: str) -> SavedCard:
    card: Record = {}
    # The token is enough to charge it. The rest only helps to recognise the card.
    with suppress(ProviderFailure):
        properties = client.read("/v3/payment_tokens", token).get("channel_properties") or {}
        card = properties.get("card_details") or {}
    brand, number = card.get("network"), card.get("masked_card_number")
    return SavedCard(token=token, brand=brand and brand.title(), last4=number and number[-4:])


def _time(stated: object) -> datetime | None:
    with suppress(ValueError):
        if (moment := parse_datetime(str(stated))) and moment.tzinfo:
            return moment
    return None
