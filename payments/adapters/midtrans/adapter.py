"""Midtrans: QRIS and virtual accounts on our page through Core, and the rest on its own page, Snap."""

import hashlib
import hmac
import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.utils.translation import gettext as _

from payments.adapters.midtrans import charges, transactions
from payments.adapters.midtrans.channels import REFUND_RULES, uses_snap
from payments.adapters.midtrans.client import Client
from payments.adapters.midtrans.settings import MidtransSettings
from payments.adapters.midtrans.transactions import Transaction
from payments.adapters.protocol import (
    AUTHENTICATION_REQUIRED,
    CardRefused,
    ChannelsRefused,
    ForgedCallback,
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

SIGNED = ("order_id", "status_code", "gross_amount")
HINTED = ("transaction_id", "saved_token_id", "saved_token_id_expired_at")
NOT_ACTIVATED, DEAD_TOKEN, WRONG_STATE = "402", "411", "412"
LONGEST_REASON = 255


class Midtrans:
    def __init__(self, settings: MidtransSettings) -> None:
        self.settings = settings
        self.client = Client(settings)

    def offers(self, amount: int, currency: str) -> Sequence[Offer]:
        return self.settings.offers(amount, currency)

    def start(self, order: Order) -> Report:
        codes = [each.code for each in self.settings.chosen_channels() if each.serves(order)]
        if not codes:
            raise ProviderRefused(
                "not_offered", "Midtrans cannot take this amount or currency by this method."
            )
        if not uses_snap(order):
            return self._start_on_our_page(order, codes)
        body, headers = charges.snap_page(order, codes), charges.notification_header(order.callback_url)
        page = self.client.snap("/snap/v1/transactions", json=body, headers=headers)
        if not (page.get("token") and page.get("redirect_url")):
            raise OutcomeUnknown("unreadable", "Midtrans gave no payment page.")
        instructions = Instructions(redirect_url=page["redirect_url"])
        return Report(state=State.PENDING, provider_id=page["token"], instructions=instructions)

    def charge_saved(self, order: Order, token: str) -> Report:
        try:
            return self._charge(order, charges.saved_card_charge(order, token))
        except Rejected as refusal:
            if refusal.code == DEAD_TOKEN:
                raise CardRefused("invalid_token", refusal.message) from refusal
            raise

    def look_up(self, order: Order, hint: Mapping[str, Any]) -> Report:
        if found := self._transactions(order, hint):
            return self._report(order, found, hint)
        # A Snap order has no status until a method is chosen. Without its token, nobody can choose one.
        if uses_snap(order) and order.provider_id:
            return Report(state=State.PENDING if times.now() < order.expires_at else State.EXPIRED)
        return Report(state=State.NOT_FOUND)

    def cancel(self, order: Order) -> None:
        if uses_snap(order) and order.provider_id and self.client.close_snap_page(order.provider_id):
            return
        # Not Core's `cancel`, which would also void a card payment that has just gone through.
        self.client.core("POST", f"/v2/{order.reference}/expire")

    def refund_obstacle(self, order: Order, payment_method: str | None, *, partial: bool) -> str | None:
        rule = REFUND_RULES.get(order.provider_data.get("paymentType", ""))
        if rule is None:
            return _("Midtrans cannot refund a bank transfer or a payment made at a store.")
        if partial and not rule.partial:
            return _("Midtrans can refund this e-wallet only in full.")
        paid_at = transactions.moment(order.provider_data.get("paidAt"))
        if rule.days and paid_at and times.now() - paid_at > timedelta(days=rule.days):
            return _("Midtrans can refund this payment only within %(days)s days.") % {"days": rule.days}
        return None

    def refund(self, refund: RefundOrder) -> RefundReport:
        # GoPay shows the reason to the customer.
        body = {
            "refund_key": refund.reference,
            "amount": refund.amount,
            "reason": refund.note[:LONGEST_REASON],
        }
        try:
            answer = self.client.core("POST", f"/v2/{refund.payment_id}/refund", json=body)
        except ProviderRefused as refusal:
            if refusal.code == WRONG_STATE and refund.order.method == "card":
                advice = _("A card payment can be refunded once it has settled, usually the next day.")
                raise Rejected(refusal.code, f"{refusal.message} {advice}") from refusal
            raise
        if transactions.state_of(answer) == State.FAILED or str(answer["status_code"]) == "202":
            raise Rejected("denied", f"Midtrans: {answer.get('status_message')}")
        return _refund_report(answer)

    def look_up_refund(self, refund: RefundOrder, hint: Mapping[str, Any]) -> RefundReport:
        transaction = self.client.status(refund.payment_id) or {}
        for each in transaction.get("refunds") or []:
            if each.get("refund_key") == refund.reference:
                return _refund_report(each)
        # One that was accepted is never sent again: Midtrans forgets a refund's key after a week.
        return RefundReport(state=State.PENDING if refund.provider_id else State.NOT_FOUND)

    def read_callback(self, headers: Mapping[str, str], body: bytes) -> Notice:
        try:
            notification = json.loads(body)
            signed = "".join(notification[name] for name in SIGNED) + self.settings.server_key
            expected = hashlib.sha512(signed.encode()).hexdigest()
            authentic = hmac.compare_digest(expected, notification["signature_key"])
        except (ValueError, TypeError, KeyError, RecursionError):
            authentic = False
        if not authentic:
            raise ForgedCallback
        hint = {name: notification[name] for name in HINTED if isinstance(notification.get(name), str)}
        return Notice(ids=[notification["order_id"]], hint=hint)

    def test_connection(self) -> None:
        """Midtrans checks the key before it says that there is no such order."""
        self.client.status("plugipay-connection-test")

    def _start_on_our_page(self, order: Order, codes: Sequence[str]) -> Report:
        try:
            report = self._charge(order, charges.core_charge(order))
        except Rejected as refusal:
            if refusal.code == NOT_ACTIVATED:
                raise ChannelsRefused(refusal, codes) from refusal
            raise
        return replace(report, activated=dict.fromkeys(codes, True))

    def _charge(self, order: Order, body: Mapping[str, Any]) -> Report:
        headers = {"Idempotency-Key": order.reference, **charges.notification_header(order.callback_url)}
        transaction = self.client.core("POST", "/v2/charge", json=body, headers=headers)
        if not transactions.status_of(transaction):
            raise OutcomeUnknown("unreadable", "Midtrans did not say what became of the charge.")
        return self._report(order, [transaction], {})

    def _transactions(self, order: Order, hint: Mapping[str, Any]) -> list[Transaction]:
        """A Snap order can have several tries, and its own status shows only the latest."""
        found: dict[str, Transaction] = {}
        for key in (order.reference, order.provider_data.get("paidId"), hint.get("transaction_id")):
            transaction = self.client.status(key) if key and key not in found else None
            # The signature does not cover a notification's transaction id, so it may be another order's.
            if transaction and transaction.get("order_id") == order.reference:
                found[str(transaction.get("transaction_id", key))] = transaction
        return list(found.values())

    def _report(self, order: Order, found: Sequence[Transaction], hint: Mapping[str, Any]) -> Report:
        transaction = next((each for each in found if transactions.state_of(each) == State.PAID), found[0])
        state, on_snap = transactions.state_of(transaction), uses_snap(order)
        report = Report(
            state=state,
            provider_id=None if on_snap else transaction.get("transaction_id"),
            payments=[payment for each in found if (payment := transactions.payment_in(each, order))],
        )
        if state == State.PAID:
            paid_at = transactions.paid_at(transaction)
            details = {
                "paidId": transaction.get("transaction_id"),
                "paymentType": transaction.get("payment_type"),
                "paidAt": paid_at and paid_at.isoformat(),
            }
            card = transactions.saved_card_in(transaction, hint)
            return replace(report, provider_data=details, saved_card=card)
        if state == State.FAILED and on_snap and times.now() < order.expires_at:
            # The page stays open for another try.
            return replace(report, state=State.PENDING)
        if state == State.FAILED:
            reason = transaction.get("channel_response_message") or "The payment was declined."
            return replace(report, failure_code=transactions.status_of(transaction), failure_message=reason)
        if state == State.PENDING and order.is_saved_charge and transaction.get("redirect_url"):
            return replace(
                report,
                state=State.FAILED,
                failure_code=AUTHENTICATION_REQUIRED,
                failure_message="The card needs 3-D Secure.",
            )
        if state == State.PENDING and order.method in ("qris", "va"):
            return replace(
                report,
                instructions=transactions.instructions_in(transaction, order, self.client.core_url),
                expires_at=transactions.moment(transaction.get("expiry_time")),
            )
        return report


def _refund_report(refund: Mapping[str, Any]) -> RefundReport:
    return RefundReport(
        state=State.PAID if refund.get("bank_confirmed_at") else State.PENDING,
        provider_id=str(refund.get("refund_chargeback_id") or "") or None,
    )
