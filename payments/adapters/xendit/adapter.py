"""Xendit Payment Sessions: the customer pays on Xendit's page."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from payments.adapters.protocol import Notice, Offer, Order, RefundOrder, RefundReport, Report
from payments.adapters.xendit import callbacks, orders, refunds, reports
from payments.adapters.xendit.channels import CHANNELS, REFUNDABLE
from payments.adapters.xendit.client import Client, required
from payments.adapters.xendit.settings import XenditSettings


class Xendit:
    def __init__(self, settings: XenditSettings) -> None:
        self.client = Client(settings.secret_key)
        self.settings = settings

    def offers(self, amount: int, currency: str) -> Sequence[Offer]:
        return self.settings.offers(amount, currency)

    def start(self, order: Order) -> Report:
        return orders.open_session(self.client, order, self.settings.chosen_channels())

    def charge_saved(self, order: Order, token: str) -> Report:
        return orders.charge_card(self.client, order, token, skip_three_ds=bool(self.settings.skip_three_ds))

    def look_up(self, order: Order, hint: Mapping[str, Any]) -> Report:
        look_up = reports.look_up_charge if order.is_saved_charge else reports.look_up_session
        return look_up(self.client, order, hint)

    def cancel(self, order: Order) -> None:
        if order.provider_id:
            collection = reports.REQUESTS if order.is_saved_charge else "/sessions"
            self.client.post(f"{collection}/{order.provider_id}/cancel")

    def refund_obstacle(self, order: Order, payment_method: str | None, *, partial: bool) -> str | None:
        used = {note["channel"] for note in reports.noted_payments(order).values()}
        of_method = [each for each in CHANNELS if each.offer.method == payment_method]
        if any(each.code in REFUNDABLE for each in [c for c in of_method if c.code in used] or of_method):
            return None
        return _("Xendit cannot refund a payment made this way.")

    def refund(self, refund: RefundOrder) -> RefundReport:
        return refunds.send_refund(self.client, refund, _request_id(refund))

    def look_up_refund(self, refund: RefundOrder, hint: Mapping[str, Any]) -> RefundReport:
        return refunds.find_refund(self.client, refund, _request_id(refund))

    def read_callback(self, headers: Mapping[str, str], body: bytes) -> Notice:
        return callbacks.read_callback(self.client, self.settings.callback_token, headers, body)

    def test_connection(self) -> None:
        self.client.get("/payment_requests", limit=1)


def _request_id(refund: RefundOrder) -> str:
    return required(reports.noted_payments(refund.order).get(refund.payment_id, {}), "request_id")
