"""A pretend provider for test mode. It keeps its own records, and is believed no more than a real one."""

import json
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

from payments.adapters.manual import QRIS_LIMIT
from payments.adapters.protocol import (
    Instructions,
    Notice,
    Offer,
    Order,
    ProviderPayment,
    ProviderRefused,
    RefundOrder,
    RefundReport,
    Report,
    SavedCard,
    State,
)
from payments.models import SandboxOrder
from plugipay.workspaces.tenancy import Tenant

SUCCESS_TOKEN = "tok_test_success"
DECLINED_TOKEN = "tok_test_declined"
TEST_CARDS = {
    SUCCESS_TOKEN: SavedCard(token=SUCCESS_TOKEN, brand="Visa", last4="4242"),
    DECLINED_TOKEN: SavedCard(token=DECLINED_TOKEN, brand="Visa", last4="0002"),
}
BANKS = {"bca": "BCA", "bni": "BNI", "bri": "BRI", "mandiri": "Mandiri"}


class Sandbox:
    def __init__(self, tenant: Tenant) -> None:
        if not tenant.is_test:
            raise ProviderRefused("live_mode", "The sandbox works in test mode only.")

    def offers(self, amount: int, currency: str) -> Sequence[Offer]:
        anywhere = [Offer("card", can_save=True), Offer("bank_transfer")]
        if currency != "IDR":
            return [*anywhere, Offer("paypal")]
        return [
            *([Offer("qris")] if amount <= QRIS_LIMIT else []),
            *(Offer("va", channel, label) for channel, label in BANKS.items()),
            Offer("ewallet"),
            Offer("retail"),
            *anywhere,
        ]

    def start(self, order: Order) -> Report:
        SandboxOrder.objects.get_or_create(reference=order.reference, defaults={"state": State.PENDING})
        return self.look_up(order, {})

    def charge_saved(self, order: Order, token: str) -> Report:
        state = State.PAID if token == SUCCESS_TOKEN else State.FAILED
        SandboxOrder.objects.get_or_create(reference=order.reference, defaults={"state": state})
        return self.look_up(order, {})

    def look_up(self, order: Order, hint: Mapping[str, Any]) -> Report:
        record = SandboxOrder.objects.filter(reference=order.reference).first()
        if record is None:
            return Report(state=State.NOT_FOUND)
        if record.state == State.PAID:
            payment_id = order.reference.replace("att_", "sbx_")
            return Report(
                state=State.PAID,
                payments=[ProviderPayment(id=payment_id, amount=order.amount, currency=order.currency)],
                saved_card=TEST_CARDS[SUCCESS_TOKEN] if order.save_method else None,
            )
        if record.state == State.FAILED:
            return Report(
                state=State.FAILED, failure_code="insufficient_funds", failure_message="Insufficient funds"
            )
        return Report(state=State(record.state), instructions=_instructions(order))

    def cancel(self, order: Order) -> None:
        SandboxOrder.objects.filter(reference=order.reference, state=State.PENDING).update(
            state=State.EXPIRED
        )

    def refund_obstacle(self, order: Order, payment_method: str | None, *, partial: bool) -> str | None:
        return None

    def refund(self, refund: RefundOrder) -> RefundReport:
        return RefundReport(state=State.PAID)

    def look_up_refund(self, refund: RefundOrder, hint: Mapping[str, Any]) -> RefundReport:
        return RefundReport(state=State.NOT_FOUND)

    def read_callback(self, headers: Mapping[str, str], body: bytes) -> Notice:
        """No URL takes the sandbox's callbacks: only `decide` writes them."""
        return Notice(ids=[json.loads(body)["reference"]])

    def test_connection(self) -> None:
        """There is nothing to connect to."""

    def decide(self, reference: str, state: State) -> bytes:
        """Play the customer's part, and give the callback that follows. Money that came stays."""
        record, _ = SandboxOrder.objects.get_or_create(reference=reference, defaults={"state": state})
        SandboxOrder.objects.filter(pk=record.pk).exclude(state=State.PAID).update(state=state)
        return json.dumps({"reference": reference, "state": state}).encode()


def _instructions(order: Order) -> Instructions:
    if order.method == "qris":
        return Instructions(qr_string=f"PLUGIPAY-TEST-{order.reference}")
    if order.method in ("va", "bank_transfer", "retail"):
        number = f"0000{zlib.crc32(order.reference.encode()):012d}"
        return Instructions(bank=BANKS.get(order.channel), account_number=number)
    return Instructions()
