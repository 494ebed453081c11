"""Midtrans's Core and Snap APIs. Core's errors come inside HTTP 200."""

import hashlib
import json
import re
from datetime import timedelta
from urllib.parse import urlsplit
from uuid import uuid4
from zoneinfo import ZoneInfo

from plugipay.core import times
from plugipay.core.money import to_major_units
from tests.support.providers.base import FakeProvider

SERVER_KEY = "SB-Mid-server-loopback-0001"
SNAP = "/snap/v1/transactions"
LIMITS = {
    "qris": (1, 10_000_000),
    "bca": (10_000, 20 * 10**9),
    "credit_card": (10_000, 999_999_999),
    "alfamart": (1, 2_500_000),
    "indomaret": (10_000, 5_000_000),
}
SNAP_TYPES = {"credit_card", "gopay", "shopeepay", "other_qris", "indomaret", "alfamart"}
CODES = {"pending": "201", "deny": "202", "expire": "407"}


def jakarta(**later):
    return (times.now() + timedelta(**later)).astimezone(ZoneInfo("Asia/Jakarta")).strftime("%F %T")


def error(code, message):
    return {"status_code": str(code), "status_message": message}


class FakeMidtrans(FakeProvider):
    kind = "midtrans"
    settings = {"serverKey": SERVER_KEY, "clientKey": "SB-Mid-client-loopback", "merchantId": "G000000001"}
    wrong_settings = {"serverKey": "SB-Mid-server-wrong"}
    secrets = (SERVER_KEY,)
    wire_amounts = {"IDR": 150_000}
    unrefundable_way = ("va", "bca")
    saves_cards = True
    has_errors_inside_200 = True
    final_refund_refusals = ("412", "414")
    passing_refund_refusal = "429"

    def __init__(self):
        super().__init__()
        self.created, self.orders, self.tries, self.cards = [], {}, [], {}
        self.closed_pages = set()
        # While False, refunds wait for `confirm_refunds`.
        self.bank_is_prompt = True
        # From its dashboard: the fee that Snap adds unless told not to, and what a promotion takes off.
        self.fee = self.promotion = 0
        # The reason of each refund, which GoPay shows to the customer.
        self.shown_reasons = []

    def operation(self, request):
        if request.path == "/v2/charge":
            return "charge" if request.json.get("payment_type") == "credit_card" else "start"
        last = request.path.rpartition("/")[2]
        return {"transactions": "start", "status": "look_up", "expire": "cancel"}.get(last, last)

    def error_inside_200(self):
        return error(402, "Payment channel is not activated.")

    def handle(self, request):
        on_snap = request.path.startswith(SNAP)
        if on_snap and request.path != SNAP:
            return self._close_page(request)
        if request.basic_auth != f"{SERVER_KEY}:":
            return (
                (401, {"error_messages": ["Access denied"]}) if on_snap else (200, error(401, "Unknown key"))
            )
        if urlsplit(request.headers.get("x-override-notification", "")).port not in (None, 80, 443):
            return 400, {**error(400, "Bad notification URL"), "error_messages": ["Bad notification URL"]}
        if on_snap:
            return self._open_page(request.json)
        if request.path == "/v2/charge":
            return 200, self._charge(request.json)
        _, _, key, action = request.path.split("/")
        assert (request.method, action) in {("GET", "status"), ("POST", "expire"), ("POST", "refund")}
        transaction = self.latest(key)
        if transaction is None:
            return 200, error(404, "Transaction doesn't exist.")
        if action == "refund":
            return 200, self._refund(transaction, request.json)
        if action == "expire":
            if transaction["transaction_status"] != "pending":
                return 200, error(412, "The status cannot be changed.")
            transaction["transaction_status"] = "expire"
        return 200, self._shown(transaction)

    def _problem(self, body, channel):
        details = body.get("transaction_details", {})
        least, most = LIMITS.get(channel, (1, 10**11))
        if not re.fullmatch(r"[\w~.-]{1,50}", details.get("order_id", ""), re.ASCII):
            return 400, "order_id is invalid"
        if type(details.get("gross_amount")) is not int or not least <= details["gross_amount"] <= most:
            return 400, "gross_amount is invalid"
        if details["order_id"] in self.orders:
            return 406, "order_id has already been taken"
        return None

    def _record(self, body):
        reference = body["transaction_details"]["order_id"]
        self.created.append(reference)
        self.orders[reference] = body
        return reference

    def _open_page(self, body):
        problems = (self._problem(body, channel) for channel in body["enabled_payments"])
        problem, expiry = next(filter(None, problems), None), body["expiry"]
        dated = re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d \+0700", expiry["start_time"])
        if not (dated and expiry["unit"] == "minute" and 5 <= expiry["duration"] <= 7 * 24 * 60):
            problem = 400, "expiry is invalid"
        if not set(body["enabled_payments"]) <= SNAP_TYPES:
            problem = 400, "enabled_payments is invalid"
        if problem:
            return 400, {"error_messages": [problem[1]]}
        token = self._record(body).replace("att_", "snap-")
        return 201, {"token": token, "redirect_url": f"{self.url}/snap/v4/redirection/{token}"}

    def _close_page(self, request):
        if request.headers.get("authorization") != SERVER_KEY:
            return 401, {"error_messages": ["Access denied"]}
        if request.headers.get("content-type") != "application/json":
            return 415, {"error_messages": ["Unsupported media type"]}
        reference = request.path.split("/")[-2].replace("snap-", "att_")
        if reference not in self.orders or self.latest(reference):
            return 400, {"error_messages": ["Transaction is in progress"]}
        self.closed_pages.add(reference)
        return 200, {"canceled_at": times.now().isoformat()}

    def _charge(self, body):
        kind, bank = body["payment_type"], body.get("bank_transfer", {}).get("bank")
        if problem := self._problem(body, bank or kind):
            return error(*problem)
        if (bank or kind) in self.inactive:
            return self.error_inside_200()
        if kind == "credit_card":
            if body["credit_card"]["token_id"] not in [
                card["saved_token_id"] for card in self.cards.values()
            ]:
                return error(411, "Token id is missing, invalid, or timed out")
            transaction = self.choose(self._record(body), kind)
            if self.asks_for_3ds:
                return self._shown(transaction) | {"redirect_url": f"{self.url}/v2/3ds/redirect"}
            transaction["transaction_status"] = "deny" if self.declines else "capture"
            return self._shown(transaction)
        bill = body.get("echannel", {})
        if kind == "bank_transfer" and bank in ("bca", "bni", "bri"):
            shown = {"va_numbers": [{"bank": bank, "va_number": "812785002530231"}]}
        elif kind == "echannel" and 0 < len(bill["bill_info1"]) <= 10 and 0 < len(bill["bill_info2"]) <= 30:
            shown = {"biller_code": "70012", "bill_key": "990000000260"}
        elif kind in ("permata", "qris"):
            shown = {"permata_va_number": "850003072869607"} if kind == "permata" else {}
        else:
            return error(400, "payment_type is invalid")
        transaction = self.choose(self._record(body), "bank_transfer" if kind == "permata" else kind)
        transaction.update(shown, expiry_time=jakarta(minutes=body["custom_expiry"]["expiry_duration"]))
        return self._shown(transaction) | ({"qr_string": "00020101021226"} if kind == "qris" else {})

    def _refund(self, transaction, body):
        refunds = transaction.get("refunds", [])
        if any(each["refund_key"] == body["refund_key"] for each in refunds):
            return error(406, "Duplicate refund ID")
        if self.refund_refusal:
            return error(self.refund_refusal, "Refund request is rejected")
        settled = transaction["transaction_status"] in ("settlement", "partial_refund")
        if not settled or transaction["payment_type"] not in ("qris", "credit_card", "gopay", "shopeepay"):
            return error(412, "The status cannot be changed.")
        total, gross = sum(_rupiah(each["refund_amount"]) for each in refunds), transaction["gross_amount"]
        least = _rupiah(gross) if transaction["payment_type"] == "shopeepay" else 1
        if type(body["amount"]) is not int or not least <= body["amount"] <= _rupiah(gross) - total:
            return error(414, "Refund request is rejected due to invalid amount")
        total += body["amount"]
        self.shown_reasons.append(body.get("reason"))
        refund = {
            "refund_chargeback_id": uuid4().int % 10**9,
            "refund_key": body["refund_key"],
            "refund_amount": f"{body['amount']}.00",
        }
        transaction.update(
            refunds=[*refunds, dict(refund)],
            refund_amount=f"{total}.00",
            transaction_status="refund" if total == _rupiah(gross) else "partial_refund",
        )
        if self.bank_is_prompt:
            self.confirm_refunds(transaction["transaction_id"])
        return {**error(200, "Success"), "transaction_status": transaction["transaction_status"], **refund}

    def _shown(self, transaction):
        return {**transaction, "status_code": CODES.get(transaction["transaction_status"], "200")}

    def latest(self, key):
        matches = [each for each in self.tries if key in (each["order_id"], each["transaction_id"])]
        return matches[-1] if matches else None

    def choose(self, reference, payment_type=None):
        """A new try. On Snap, this is the customer picking a method."""
        order = self.orders[reference]
        transaction = {
            "order_id": reference,
            "transaction_id": str(uuid4()),
            "transaction_status": "pending",
            "transaction_time": jakarta(),
            "fraud_status": "accept",
            "payment_type": payment_type or order["enabled_payments"][0],
            "gross_amount": f"{order['transaction_details']['gross_amount']}.00",
            "currency": "IDR",
        }
        if "enabled_payments" in order:
            transaction.update(self._snap_price(order))
        self.tries.append(transaction)
        return transaction

    def _snap_price(self, order):
        price = order["transaction_details"]["gross_amount"] - self.promotion
        if not (self.fee and order.get("customer_imposed_payment_fee", {}).get("enable", True)):
            return {"gross_amount": f"{price}.00"}
        parts = {"original_amount": str(price), "customer_imposed_payment_fee": str(self.fee)}
        return {
            "gross_amount": f"{price + self.fee}.00",
            "metadata": {"extra_info": {"gross_amount_info": parts}},
        }

    def _current(self, reference):
        transaction, on_snap = self.latest(reference), "enabled_payments" in self.orders[reference]
        retried = on_snap and (transaction is None or transaction["transaction_status"] == "deny")
        return self.choose(reference) if retried else transaction

    def pay(self, reference, amount=None, currency=None):
        transaction = self._current(reference)
        transaction.update(transaction_status="settlement", settlement_time=jakarta())
        if amount:
            transaction["gross_amount"] = f"{to_major_units(amount, currency or 'IDR'):.2f}"
        transaction["currency"] = currency or "IDR"
        if transaction["payment_type"] == "credit_card":
            transaction["masked_card"] = "48111111-1114"
        if (
            self.orders[reference].get("credit_card", {}).get("save_card")
            and self.orders[reference]["user_id"]
        ):
            self.cards[reference] = {
                "saved_token_id": f"481111{uuid4().hex}1114",
                "saved_token_id_expired_at": jakarta(days=900),
            }

    def fail(self, reference):
        self._current(reference)["transaction_status"] = "deny"

    def expire(self, reference):
        self._current(reference)["transaction_status"] = "expire"

    def reverse(self, reference):
        self.latest(reference)["transaction_status"] = "deny"

    def reinstate(self, reference):
        transaction = self.latest(reference)
        transaction["transaction_status"] = "partial_refund" if transaction.get("refunds") else "settlement"

    def charge_back(self, reference):
        """The card's bank takes the whole amount, whatever was refunded before."""
        transaction = self.latest(reference)
        total = _rupiah(transaction["gross_amount"]) + _rupiah(transaction.get("refund_amount", "0"))
        transaction.update(transaction_status="chargeback", refund_amount=f"{total}.00")

    def forget_cards(self):
        self.cards.clear()

    def refund_in_dashboard(self, reference, amount):
        answer = self._refund(self.latest(reference), {"refund_key": uuid4().hex, "amount": amount})
        assert answer["status_code"] == "200"

    def confirm_refunds(self, reference):
        for refund in self.latest(reference)["refunds"]:
            refund["bank_confirmed_at"] = jakarta()

    def callback(self, reference, *, forged=False, claim_paid=False):
        # A saved card's token is told here, and never in a status.
        body = self._shown(self.latest(reference) or self.choose(reference)) | self.cards.get(reference, {})
        if claim_paid:
            body.update(transaction_status="settlement", status_code="200")
        signed = reference + body["status_code"] + body["gross_amount"] + ("guess" if forged else SERVER_KEY)
        return {}, json.dumps({**body, "signature_key": hashlib.sha512(signed.encode()).hexdigest()}).encode()

    def references(self):
        return self.created

    def amount_on_wire(self, reference):
        return self.orders[reference]["transaction_details"]["gross_amount"]

    def is_payable(self, reference):
        transaction = self.latest(reference)
        return (
            transaction["transaction_status"] == "pending"
            if transaction
            else reference not in self.closed_pages
        )

    def refunds_made(self, reference):
        return [_rupiah(each["refund_amount"]) for each in self.latest(reference).get("refunds", [])]


def _rupiah(stated):
    return int(stated.removesuffix(".00"))
