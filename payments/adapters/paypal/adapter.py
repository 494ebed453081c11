"""PayPal's Orders v2. The payer's approval moves no money: we capture it, and only while we want it."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any

from payments.adapters.paypal import orders, webhooks
from payments.adapters.paypal.amounts import can_send, write_amount
from payments.adapters.paypal.client import Client, Missing
from payments.adapters.paypal.orders import Resource
from payments.adapters.paypal.settings import PayPalSettings
from payments.adapters.protocol import (
    Instructions,
    Notice,
    Offer,
    Order,
    OutcomeUnknown,
    ProviderRefused,
    RefundOrder,
    RefundReport,
    Rejected,
    Report,
    State,
)
from plugipay.core import times

ORDERS = "/v2/checkout/orders"
CAPTURES = "/v2/payments/captures"
# PayPal's references give an order three hours or six.
LIFETIME = timedelta(hours=3)
CAPTURE_REFUSALS = {"ORDER_NOT_APPROVED": State.PENDING, "ORDER_EXPIRED": State.EXPIRED}


class PayPal:
    def __init__(self, settings: PayPalSettings) -> None:
        self.settings = settings
        self.client = Client(settings)

    def offers(self, amount: int, currency: str) -> Sequence[Offer]:
        return [Offer("paypal")] if can_send(amount, currency) else []

    def start(self, order: Order) -> Report:
        created = self.client.post(ORDERS, request_id=order.reference, json=_new_order(order))
        page = orders.link(created, "payer-action", "approve")
        if not (page and created.get("id")):
            raise OutcomeUnknown("unreadable", "PayPal gave no payment page.")
        return Report(
            state=State.PENDING,
            provider_id=created["id"],
            instructions=Instructions(redirect_url=page),
            expires_at=min(order.expires_at, times.now() + LIFETIME),
        )

    def charge_saved(self, order: Order, token: str) -> Report:
        raise ProviderRefused("not_supported", "A PayPal account cannot be saved.")

    def look_up(self, order: Order, hint: Mapping[str, Any]) -> Report:
        if not order.provider_id:
            # If PayPal did make the order, its link never reached the customer and we will never capture it.
            return Report(state=State.NOT_FOUND)
        found = self._find(order)
        if found and found.get("status") == "APPROVED" and order.wanted:
            try:
                found = self._capture(order)
            except (Missing, Rejected) as refusal:
                state = CAPTURE_REFUSALS.get(refusal.code, State.FAILED)
                return Report(state=state, failure_code=refusal.code.lower(), failure_message=refusal.message)
        if captures := orders.listed(found or {}, "captures") or self._known_captures(order):
            refunds = orders.listed(found or {}, "refunds")
            return orders.capture_report(captures, refunds, hint, order.provider_data)
        return Report(state=State.PENDING if found and found.get("status") != "VOIDED" else State.EXPIRED)

    def cancel(self, order: Order) -> None:
        """PayPal has no call for this. An order that is never captured lapses."""

    def refund_obstacle(self, order: Order, payment_method: str | None, *, partial: bool) -> str | None:
        return None

    def refund(self, refund: RefundOrder) -> RefundReport:
        body = {"amount": write_amount(refund.amount, refund.currency), "custom_id": refund.reference}
        path = f"{CAPTURES}/{refund.payment_id}/refund"
        return orders.refund_report(self.client.post(path, request_id=refund.reference, json=body))

    def look_up_refund(self, refund: RefundOrder, hint: Mapping[str, Any]) -> RefundReport:
        if refund.provider_id:
            return orders.refund_report(self.client.find(f"/v2/payments/refunds/{refund.provider_id}") or {})
        for each in orders.listed(self._find(refund.order) or {}, "refunds"):
            if each.get("custom_id") == refund.reference:
                return orders.refund_report(each)
        return RefundReport(state=State.NOT_FOUND)

    def read_callback(self, headers: Mapping[str, str], body: bytes) -> Notice:
        event = webhooks.verified_event(self.client, self.settings.webhook_id, headers, body)
        return webhooks.notice_of(event)

    def test_connection(self) -> None:
        self.client.new_token()
        webhook_id = self.settings.webhook_id
        if webhook_id and self.client.find(f"/v1/notifications/webhooks/{webhook_id}") is None:
            raise ProviderRefused("unknown_webhook", "This PayPal app has no webhook with that ID.")

    def _find(self, order: Order) -> Resource | None:
        return self.client.find(f"{ORDERS}/{order.provider_id}")

    def _capture(self, order: Order) -> Resource | None:
        path = f"{ORDERS}/{order.provider_id}/capture"
        try:
            return self.client.post(path, request_id=f"{order.reference}-capture", json={})
        except OutcomeUnknown:
            # The answer was lost, or the customer's return and the callback both tried.
            return self._find(order)

    def _known_captures(self, order: Order) -> list[Resource]:
        """A capture outlives its order."""
        capture_id = order.provider_data.get("captureId")
        capture = self.client.find(f"{CAPTURES}/{capture_id}") if capture_id else None
        return [capture] if capture else []


def _new_order(order: Order) -> dict[str, Any]:
    unit = {
        "amount": write_amount(order.amount, order.currency),
        "custom_id": order.reference,
        "description": order.description[:127],
    }
    experience = {
        "return_url": order.return_url,
        "cancel_url": order.return_url,
        "shipping_preference": "NO_SHIPPING",
        "user_action": "PAY_NOW",
    }
    return {
        "intent": "CAPTURE",
        "purchase_units": [unit],
        "payment_source": {"paypal": {"experience_context": experience}},
    }
