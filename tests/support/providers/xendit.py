"""Xendit, as its documentation describes it. Where that is silent, it takes the less convenient reading."""

import json
import re
from datetime import datetime, timedelta
from decimal import Decimal
from uuid import uuid4

from plugipay.core import times
from plugipay.core.currencies import EXPONENTS
from tests.support.providers.base import FakeProvider

KEY, TOKEN = "xnd_development_O46JfOtygef9kMNsK", "callback-token-7Hq2Lw"
LIMITS = {
    "QRIS": (1, 10_000_000),
    "CARDS": (5_000, 200_000_000),
    "BCA_VIRTUAL_ACCOUNT": (10_000, 50_000_000),
    **{f"{bank}_VIRTUAL_ACCOUNT": (1, 50_000_000_000) for bank in ("BNI", "BRI", "MANDIRI")},
    "PERMATA_VIRTUAL_ACCOUNT": (1, 9_999_999_999),
    **dict.fromkeys(("DANA", "OVO"), (100, 20_000_000)),
    "SHOPEEPAY": (1, 20_000_000),
    **dict.fromkeys(("ALFAMART", "INDOMARET"), (10_000, 5_000_000)),
}
REASONS = ("REQUESTED_BY_CUSTOMER", "CANCELLATION", "DUPLICATE", "FRAUDULENT", "OTHERS")
CARD = {"card_details": {"network": "VISA", "masked_card_number": "400000XXXXXX1091"}}


class Refused(Exception):
    pass


def check(condition, code="API_VALIDATION_ERROR", status=400):
    if not condition:
        raise Refused(status, {"error_code": code, "message": f"Xendit says {code}"})


def check_money(body, field, channels):
    check(1 <= len(body["reference_id"]) <= 64 and (body["country"], body["currency"]) == ("ID", "IDR"))
    check(type(body[field]) is int, "INVALID_AMOUNT")
    for channel in channels:
        check(channel in LIMITS, "INVALID_PAYMENT_CHANNEL")
        check(LIMITS[channel][0] <= body[field] <= LIMITS[channel][1], "INVALID_AMOUNT")


def check_card_on_file(properties):
    recurring = properties["recurring_configuration"]
    check(properties["card_on_file_type"] == "MERCHANT_UNSCHEDULED" and recurring["recurring_frequency"] >= 1)
    check(re.fullmatch(r"\d{4}-\d\d-\d\d", recurring["recurring_expiry"]))


class FakeXendit(FakeProvider):
    kind = "xendit"
    settings = {"secretKey": KEY, "callbackToken": TOKEN}
    wrong_settings = {**settings, "secretKey": "xnd_development_wrong"}
    secrets = (KEY, TOKEN)
    wire_amounts = {"IDR": 150_000}
    unrefundable_way = ("va", "bni")
    saves_cards = True
    failure_is_final = False
    resends_lost_charges = False
    final_refund_refusals = (
        "INELIGIBLE_TRANSACTION_STATUS",
        "REFUND_AMOUNT_EXCEEDED",
        "PARTIAL_REFUND_NOT_SUPPORTED",
        "PARTIAL_REFUND_COUNTS_EXCEEDED",
        "INSUFFICIENT_BALANCE",
    )
    passing_refund_refusal = "TEMPORARILY_UNAVAILABLE"

    def __init__(self):
        super().__init__()
        # By id, whose prefix tells the kind. `orders` holds each session and charge, `events` its last news.
        self.records, self.orders, self.events, self.refund_keys = {}, [], {}, set()
        self.lists_charges, self.refund_status = True, "SUCCEEDED"
        # The code and status with which a saved card's charge is refused, and the code of one that fails.
        self.charge_refusal, self.failure_code = None, "INSUFFICIENT_BALANCE"
        self.has_optional_3ds = False

    def operation(self, request):
        if request.method == "GET":
            return "look_up"
        posts = {"/sessions": "start", "/v3/payment_requests": "charge", "/refunds": "refund"}
        return "cancel" if request.path.endswith("/cancel") else posts.get(request.path)

    def handle(self, request):
        try:
            check(request.basic_auth == f"{KEY}:", "INVALID_API_KEY", 401)
            check(not request.path.startswith("/v3/") or request.headers.get("api-version") == "2024-11-11")
            check(self.operation(request), "NOT_FOUND", 404)
            return 200, getattr(self, f"_{self.operation(request)}")(request)
        except KeyError as missing:
            return 400, {"error_code": "API_VALIDATION_ERROR", "message": f"{missing} is required"}
        except Refused as refused:
            return refused.args

    def _start(self, request):
        body = request.json
        check((body["session_type"], body["mode"]) == ("PAY", "PAYMENT_LINK"))
        check_money(body, "amount", body["allowed_payment_channels"])
        check(self.inactive.isdisjoint(body["allowed_payment_channels"]), "INVALID_PAYMENT_CHANNEL")
        check(all(url.startswith("https://") for name, url in body.items() if name.endswith("_return_url")))
        check(datetime.fromisoformat(body["expires_at"]) >= times.now() + timedelta(minutes=10))
        if "allow_save_payment_method" in body:
            customer = body["customer"]
            check(customer["type"] == "INDIVIDUAL" and customer["reference_id"].isalnum())
            check(re.fullmatch(r"[A-Za-z0-9 ]{1,50}", customer["individual_detail"]["given_names"]))
            seen = [order.get("customer", {}).get("reference_id") for order in self.orders]
            check(customer["reference_id"] not in seen, "DUPLICATE_ERROR", 409)
            check_card_on_file(body["channel_properties"]["cards"])
        link = f"{self.url}/checkout/{uuid4().hex}"
        session = self._add("ps", "payment_session_id", **body, status="ACTIVE", payment_link_url=link)
        self.orders.append(session)
        return session

    def _charge(self, request):
        """It refuses neither a repeated reference nor a repeated idempotency key."""
        body = request.json
        check(body["type"] == "PAY")
        check_money(body, "request_amount", ["CARDS"])
        check_card_on_file(body["channel_properties"])
        check(body["payment_token_id"] in self.records, "INVALID_TOKEN")
        check(not self.charge_refusal, *self.charge_refusal or ())
        skips_3ds = body["channel_properties"].get("skip_three_ds")
        check(self.has_optional_3ds or not skips_3ds, "SKIP_3DS_FORBIDDEN", 403)
        charge = self._add("pr", "payment_request_id", **body, channel_code="CARDS")
        self.orders.append(charge)
        if self.asks_for_3ds and not skips_3ds:
            action = {"type": "REDIRECT_CUSTOMER", "descriptor": "WEB_URL", "value": f"{self.url}/3ds"}
            charge.update(status="REQUIRES_ACTION", actions=[action])
            return charge
        self._settle(body["reference_id"], charge, "FAILED" if self.declines else "SUCCEEDED")
        return charge

    def _look_up(self, request):
        if request.path == "/payment_requests":
            listed = [{**each, "id": each["payment_request_id"]} for each in self._all("pr")]
            return self._page(listed if self.lists_charges else [], request.query, "reference_id")
        if request.path == "/refunds":
            return self._page(self._all("rfd"), request.query, "payment_request_id")
        return self._read(request.path)

    def _read(self, path):
        collection, _, record_id = path.rpartition("/")
        paths = {"ps": "/sessions", "pr": "/v3/payment_requests", "py": "/v3/payments"}
        paths |= {"pt": "/v3/payment_tokens", "rfd": "/refunds"}
        found = record_id in self.records and paths[record_id.partition("-")[0]] == collection
        check(found, "DATA_NOT_FOUND", 404)
        return self.records[record_id]

    def _cancel(self, request):
        order = self._read(request.path.removesuffix("/cancel"))
        if "session_type" in order:
            check(order["status"] == "ACTIVE", "INVALID_SESSION_STATUS", 422)
        else:
            check(order["status"] == "REQUIRES_ACTION", "INACTIVE_PAYMENT_REQUEST")
        order["status"] = "CANCELED"
        return order

    def _refund(self, request):
        body, key = request.json, request.headers.get("idempotency-key")
        check(key not in self.refund_keys, "DUPLICATE_ERROR", 409)
        check(body["reason"] in REASONS)
        check(body["payment_request_id"] in self.records, "DATA_NOT_FOUND", 404)
        payment = self.records[self.records[body["payment_request_id"]]["latest_payment_id"]]
        check(not self.refund_refusal, self.refund_refusal)
        check(payment["channel_code"] in ("QRIS", "CARDS", "DANA", "SHOPEEPAY"), "REFUND_NOT_SUPPORTED")
        check(payment["status"] == "SUCCEEDED", "INELIGIBLE_TRANSACTION_STATUS")
        left = payment["captures"][0]["capture_amount"] - sum(self._refunded(body["payment_request_id"]))
        check(body["amount"] <= left, "REFUND_AMOUNT_EXCEEDED")
        check(body["amount"] > 0 and body["currency"] == payment["currency"], "INVALID_AMOUNT")
        refund = self._add("rfd", "id", **body, status=self.refund_status)
        if key:
            self.refund_keys.add(key)
        self.events[payment["reference_id"][:30]] = ("refund.succeeded", refund)
        return refund

    def pay(self, reference, amount=None, currency=None, channel=None):
        session = self._order(reference)
        payment = self._try(session, "SUCCEEDED", channel)
        payment["currency"] = currency = currency or session["currency"]
        paid = Decimal(amount or session["amount"]).scaleb(-EXPONENTS[currency])
        payment["captures"][0]["capture_amount"] = paid
        # Money that comes after a session has ended leaves no trace on it.
        if session["status"] == "ACTIVE":
            session.update({name: payment[name] for name in ("payment_id", "payment_request_id")})
            session["status"] = "COMPLETED"
            if "allow_save_payment_method" in session:
                token = self._add("pt", "payment_token_id", channel_properties=CARD)
                session["payment_token_id"] = token["payment_token_id"]
            self.events[reference] = ("payment_session.completed", session)

    def fail(self, reference):
        self._try(self._order(reference), "FAILED")

    def expire(self, reference):
        self._order(reference)["status"] = "EXPIRED"
        self.events[reference] = ("payment_session.expired", self._order(reference))

    def reverse(self, reference):
        self._payment(reference)["status"] = "CANCELED"
        self.events[reference] = ("payment.failure", self._payment(reference))

    def reinstate(self, reference):
        self._payment(reference)["status"] = "SUCCEEDED"
        self.events[reference] = ("payment.capture", self._payment(reference))

    def forget_cards(self):
        for token in self._all("pt"):
            del self.records[token["payment_token_id"]]

    def refund_in_dashboard(self, reference, amount):
        request_id = self._payment(reference)["payment_request_id"]
        refund = self._add("rfd", "id", payment_request_id=request_id, amount=amount, status="SUCCEEDED")
        self.events[reference] = ("refund.succeeded", refund)

    def callback(self, reference, *, forged=False, claim_paid=False):
        order = self._order(reference)
        event, data = self.events.get(reference, ("payment_session.updated", order))
        if claim_paid:
            event = "payment_session.completed"
            data = {**order, "status": "COMPLETED", "payment_id": f"py-{uuid4()}"}
        body = {"event": event, "business_id": "5f27a14a", "created": times.iso(times.now()), "data": data}
        return {"x-callback-token": "guess" if forged else TOKEN}, json.dumps(body, default=float).encode()

    def references(self):
        return [order["reference_id"] for order in self.orders]

    def amount_on_wire(self, reference):
        return self._order(reference)["amount"]

    def is_payable(self, reference):
        return self._order(reference)["status"] in ("ACTIVE", "REQUIRES_ACTION")

    def refunds_made(self, reference):
        return self._refunded(self._payment(reference)["payment_request_id"])

    def _try(self, session, status, channel=None):
        request = self._add(
            "pr",
            "payment_request_id",
            reference_id=f"{session['reference_id']}_{uuid4().hex[:10]}",
            request_amount=session["amount"],
            currency=session["currency"],
            channel_code=channel or session["allowed_payment_channels"][0],
        )
        return self._settle(session["reference_id"], request, status)

    def _settle(self, reference, request, status):
        request["status"] = status
        capture = {"capture_amount": request["request_amount"], "capture_timestamp": times.iso(times.now())}
        if status == "FAILED":
            request["failure_code"] = self.failure_code
        payment = self._add("py", "payment_id", **request, captures=[capture] * (status == "SUCCEEDED"))
        request["latest_payment_id"] = payment["payment_id"]
        self.events[reference] = ("payment.failure" if status == "FAILED" else "payment.capture", payment)
        return payment

    def _add(self, prefix, id_field, /, **fields):
        record = {**fields, id_field: f"{prefix}-{uuid4()}"}
        self.records[record[id_field]] = record
        return record

    def _all(self, prefix):
        return [record for record_id, record in self.records.items() if record_id.startswith(f"{prefix}-")]

    def _order(self, reference):
        return next(order for order in self.orders if order["reference_id"] == reference)

    def _payment(self, reference):
        return [each for each in self._all("py") if each["reference_id"].startswith(reference)][-1]

    def _refunded(self, request_id):
        made = [each for each in self._all("rfd") if each["status"] != "FAILED"]
        return [each["amount"] for each in made if each["payment_request_id"] == request_id]

    def _page(self, records, query, field):
        """One record to a page, so that a reader who does not turn pages is caught."""
        records = [each for each in records if query.get(field) in (None, each[field])]
        if "after_id" in query:
            records = records[[each["id"] for each in records].index(query["after_id"]) + 1 :]
        return {"data": records[:1], "has_more": len(records) > 1}
