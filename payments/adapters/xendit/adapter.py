"""Xendit Payment Sessions: the customer pays on Xendit's page."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from payments.adapters.protocol import (
    Notice,
    Offer,
    Order,
    ProviderFailure,
    RefundOrder,
    RefundReport,
    Report,
)
from payments.adapters.xendit import callbacks, refunds, reports
from payments.adapters.xendit.bodies import charge_body, session_body
from payments.adapters.xendit.channels import CHANNELS, channels_for
from payments.adapters.xendit.client import Client, required
from payments.adapters.xendit.settings import XenditSettings


class Xendit:
    def __init__(self, settings: XenditSettings) -> None:
        self.client = Client(settings.secret_key)
        self.callback_token = settings.callback_token

    def offers(self, amount: int, currency: str) -> Sequence[Offer]:
        return list(dict.fromkeys(channel.offer for channel in channels_for(amount, currency)))

    def start(self, order: Order) -> Report:
        return reports.session_report(self.client.post("/sessions", session_body(order)))

    def charge_saved(self, order: Order, token: str) -> Report:
        request = self.client.post(reports.REQUESTS, charge_body(order, token), key=order.reference)
        report = reports.charge_report(request)
        try:
            return reports.with_payments(self.client, order, report, request, {})
        except ProviderFailure:
            # The charge was made, so a refusal to show its payment must not pass for a refusal of it.
            return report

    def look_up(self, order: Order, hint: Mapping[str, Any]) -> Report:
        look_up = reports.look_up_charge if order.is_saved_charge else reports.look_up_session
        return look_up(self.client, order, hint)

    def cancel(self, order: Order) -> None:
        if order.provider_id and not order.is_saved_charge:
            self.client.post(f"/sessions/{order.provider_id}/cancel")

    def refund_obstacle(self, order: Order, payment_method: str | None, *, partial: bool) -> str | None:
        used = {note["channel"] for note in reports.noted_payments(order).values()}
        of_method = [each for each in CHANNELS if each.offer.method == payment_method]
        if any(each.refundable for each in [c for c in of_method if c.code in used] or of_method):
            return None
        return _("Xendit cannot refund a payment made this way.")

    def refund(self, refund: RefundOrder) -> RefundReport:
        return refunds.send_refund(self.client, refund, _request_id(refund))

    def look_up_refund(self, refund: RefundOrder, hint: Mapping[str, Any]) -> RefundReport:
        return refunds.find_refund(self.client, refund, _request_id(refund))

    def read_callback(self, headers: Mapping[str, str], body: bytes) -> Notice:
        return callbacks.read_callback(self.client, self.callback_token, headers, body)

    def test_connection(self) -> None:
        self.client.get("/payment_requests", limit=1)


def _request_id(refund: RefundOrder) -> str:
    return required(reports.noted_payments(refund.order).get(refund.payment_id, {}), "request_id")
