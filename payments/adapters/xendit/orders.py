"""Opening a session, and charging a saved card."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

from payments.adapters.protocol import (
    CardRefused,
    Channel,
    ChannelsRefused,
    Order,
    ProviderFailure,
    ProviderRefused,
    Rejected,
    Report,
)
from payments.adapters.xendit import reports
from payments.adapters.xendit.bodies import charge_body, session_body
from payments.adapters.xendit.channels import CHANNELS
from payments.adapters.xendit.client import Client, Forbidden, Record

NOT_ACTIVATED = ("INVALID_PAYMENT_CHANNEL", "CHANNEL_NOT_ACTIVATED")
DEAD_CARD = ("INVALID_TOKEN", "CARD_EXPIRED")


def open_session(client: Client, order: Order, channels: Sequence[Channel]) -> Report:
    """One channel that is not activated refuses the session, and Xendit need not say which.

    So fewer and fewer are tried. A method has at most three, and a refusal makes nothing.
    """
    codes, refusals = _codes(order, channels), []
    for count in range(len(codes), 0, -1):
        for tried in combinations(codes, count):
            try:
                report = reports.session_report(client.create("/sessions", session_body(order, tried)))
                return replace(report, activated={code: code in tried for code in codes})
            except ProviderRefused as refusal:
                if refusal.code not in NOT_ACTIVATED:
                    raise
                refusals.append(refusal)
    raise ChannelsRefused(refusals[0], codes)


def charge_card(client: Client, order: Order, token: str, *, skip_three_ds: bool) -> Report:
    _codes(order, CHANNELS)
    try:
        request = _request_charge(client, order, token, skip_three_ds)
    except Rejected as refusal:
        if refusal.code in DEAD_CARD:
            raise CardRefused(refusal.code.lower(), refusal.message) from refusal
        raise
    report = reports.charge_report(request)
    try:
        return reports.with_payments(client, order, report, request, {})
    except ProviderFailure:
        # The charge was made, so a refusal to show its payment must not pass for a refusal of it.
        return report


def _request_charge(client: Client, order: Order, token: str, skip_three_ds: bool) -> Record:
    if skip_three_ds:
        # Forbidden without Optional 3DS, though the card may well need none.
        with suppress(Forbidden):
            body = charge_body(order, token, skip_three_ds=True)
            return client.create(reports.REQUESTS, body, key=f"{order.reference}-no3ds")
    return client.create(
        reports.REQUESTS, charge_body(order, token, skip_three_ds=False), key=order.reference
    )


def _codes(order: Order, channels: Sequence[Channel]) -> list[str]:
    """Refuses an order that no channel can take."""
    codes = [each.code for each in channels if each.serves(order)]
    if not codes:
        raise ProviderRefused("not_offered", "Xendit cannot take this amount or currency by this method.")
    return codes
