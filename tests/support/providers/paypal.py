"""PayPal's Orders v2, its refunds, and its check of a webhook's signature."""

import hashlib
import json
import re
from decimal import Decimal
from uuid import uuid4

from plugipay.core import times
from plugipay.core.money import to_major_units
from tests.support.providers.base import FakeProvider

SECRET, WEBHOOK_ID = "EPloopback-secret-0001", "8PT597110X687430L"
ORDERS = "/v2/checkout/orders"
WITH_CENTS, WHOLE = ("USD", "EUR", "GBP", "SGD", "AUD"), ("JPY", "HUF", "TWD")


def error(status, issue):
    return status, {"name": "ERROR", "details": [{"issue": issue, "description": issue.capitalize()}]}


def new_id():
    return uuid4().hex[:17].upper()


def signature(transmission_id, webhook_id, body):
    return hashlib.sha256(f"{transmission_id}|{webhook_id}|".encode() + body).hexdigest()


def amount_problem(amount):
    currency, value = amount["currency_code"], amount["value"]
    if currency not in WITH_CENTS + WHOLE:
        return error(422, "CURRENCY_NOT_SUPPORTED")
    if not isinstance(value, str) or not re.fullmatch(
        r"\d+" if currency in WHOLE else r"\d+(\.\d\d?)?", value
    ):
        return error(422, "DECIMAL_PRECISION")
    return None if Decimal(value) else error(422, "CANNOT_BE_ZERO_OR_NEGATIVE")


class FakePayPal(FakeProvider):
    kind = "paypal"
    settings = {"clientId": "AXloopback-client", "secret": SECRET, "webhookId": WEBHOOK_ID}
    wrong_settings = {**settings, "secret": "EPwrong-secret"}
    secrets = (SECRET,)
    currency, amount, way = "USD", 150_000, ("paypal", "")
    wire_amounts = {"USD": "10.50", "JPY": "1500"}
    cancels = False
    final_refund_refusals = ("REFUND_TIME_LIMIT_EXCEEDED", "REFUND_NOT_ALLOWED")
    passing_refund_refusal = "RATE_LIMIT_REACHED"

    def __init__(self):
        super().__init__()
        self.created, self.orders, self.tokens, self.replies = [], {}, set(), {}
        self.capture_status = self.refund_status = "COMPLETED"
        # An issue with which captures are refused.
        self.capture_refusal = None

    def operation(self, request):
        if request.path.startswith(ORDERS) and request.method == "GET":
            return "look_up"
        last = request.path.rpartition("/")[2]
        return {"orders": "start", "capture": "capture", "refund": "refund", "token": "token"}.get(last)

    def handle(self, request):
        if request.path == "/v1/oauth2/token":
            return self._issue_token(request)
        if request.headers.get("authorization", "").removeprefix("Bearer ") not in self.tokens:
            return 401, {"error": "invalid_token"}
        if request.method == "GET":
            return self._read(request.path)
        if request.headers.get("content-type") != "application/json":
            return error(415, "UNSUPPORTED_MEDIA_TYPE")
        if request.path == "/v1/notifications/verify-webhook-signature":
            return self._verify(request)
        key = request.path, request.headers.get("paypal-request-id") or new_id()
        status, body = self.replies.get(key) or self._write(request)
        if status < 300:
            self.replies[key] = status, body
            if request.headers.get("prefer") != "return=representation":
                return status, {name: body[name] for name in ("id", "status", "links")}
        return status, body

    def _issue_token(self, request):
        if request.basic_auth != f"{self.settings['clientId']}:{SECRET}":
            return 401, {"error": "invalid_client", "error_description": "Client Authentication failed"}
        if request.body != b"grant_type=client_credentials":
            return 400, {"error": "unsupported_grant_type"}
        self.tokens.add(token := new_id())
        return 200, {"access_token": token, "token_type": "Bearer", "expires_in": 32400}

    def _verify(self, request):
        proof = request.json
        if not all(proof.get(name) for name in ("auth_algo", "cert_url", "transmission_time")):
            return error(400, "MISSING_REQUIRED_PARAMETER")
        raw_event = request.body.partition(b'"webhook_event":')[2].strip()[:-1]
        valid = proof["transmission_sig"] == signature(
            proof["transmission_id"], proof["webhook_id"], raw_event
        )
        return 200, {"verification_status": "SUCCESS" if valid else "FAILURE"}

    def _read(self, path):
        known = {f"/v1/notifications/webhooks/{WEBHOOK_ID}": {"id": WEBHOOK_ID}}
        for reference, order in self.orders.items():
            if not order.get("gone"):
                known[f"{ORDERS}/{order['id']}"] = order
            for kind, made in self.payments(reference).items():
                known |= {f"/v2/payments/{kind}/{each['id']}": each for each in made}
        return (200, known[path]) if path in known else error(404, "INVALID_RESOURCE_ID")

    def _write(self, request):
        if request.path == ORDERS:
            return self._create(request.json)
        for reference, order in self.orders.items():
            if request.path == f"{ORDERS}/{order['id']}/capture":
                return self._capture(reference)
            for capture in self.payments(reference)["captures"]:
                if request.path == f"/v2/payments/captures/{capture['id']}/refund":
                    return self._refund(reference, request.json)
        return error(404, "INVALID_RESOURCE_ID")

    def _create(self, body):
        (unit,) = body["purchase_units"]
        returns = body["payment_source"]["paypal"]["experience_context"]
        if body["intent"] != "CAPTURE" or len(unit["description"]) > 127 or not returns["return_url"]:
            return error(400, "INVALID_PARAMETER_VALUE")
        if problem := amount_problem(unit["amount"]):
            return problem
        order_id = new_id()
        self.created.append(unit["custom_id"])
        self.orders[unit["custom_id"]] = {
            "id": order_id,
            "status": "PAYER_ACTION_REQUIRED",
            "purchase_units": [{**unit, "payments": {"captures": [], "refunds": []}}],
            "links": [{"rel": "payer-action", "href": f"{self.url}/checkoutnow?token={order_id}"}],
        }
        return 200, self.orders[unit["custom_id"]]

    def _capture(self, reference):
        status = self.orders[reference]["status"]
        if status != "APPROVED":
            return error(422, "ORDER_ALREADY_CAPTURED" if status == "COMPLETED" else "ORDER_NOT_APPROVED")
        if self.capture_refusal:
            return error(422, self.capture_refusal)
        self._complete(reference, self.capture_status)
        return 201, self.orders[reference]

    def _complete(self, reference, status):
        order = self.orders[reference]
        order["status"] = "COMPLETED"
        self.payments(reference)["captures"][:] = [
            {
                "id": new_id(),
                "status": status,
                "amount": order["purchase_units"][0]["amount"],
                "custom_id": reference,
                "create_time": times.now().strftime("%FT%TZ"),
                "supplementary_data": {"related_ids": {"order_id": order["id"]}},
            }
        ]

    def _refund(self, reference, body):
        capture, refunds = self.capture(reference), self.payments(reference)["refunds"]
        if problem := amount_problem(body["amount"]):
            return problem
        if self.refund_refusal:
            return error(429 if self.refund_refusal == "RATE_LIMIT_REACHED" else 422, self.refund_refusal)
        if capture["status"] not in ("COMPLETED", "PARTIALLY_REFUNDED"):
            return error(422, "REFUND_NOT_ALLOWED")
        left = Decimal(capture["amount"]["value"]) - sum(
            Decimal(each["amount"]["value"]) for each in [*refunds, body] if each.get("status") != "FAILED"
        )
        if left < 0 or body["amount"]["currency_code"] != capture["amount"]["currency_code"]:
            return error(422, "REFUND_AMOUNT_EXCEEDED")
        up = {"rel": "up", "href": f"{self.url}/v2/payments/captures/{capture['id']}"}
        refunds.append({**body, "id": new_id(), "status": self.refund_status, "links": [up]})
        capture["status"] = "PARTIALLY_REFUNDED" if left else "REFUNDED"
        return 201, refunds[-1]

    def payments(self, reference):
        return self.orders[reference]["purchase_units"][0]["payments"]

    def capture(self, reference):
        return next(iter(self.payments(reference)["captures"]), None)

    def _stated(self, reference, amount, currency=None):
        currency = currency or self.orders[reference]["purchase_units"][0]["amount"]["currency_code"]
        return {"currency_code": currency, "value": str(to_major_units(amount, currency))}

    def pay(self, reference, amount=None, currency=None):
        """A customer can only approve. No money moves until it is captured."""
        order = self.orders[reference]
        order["status"] = "APPROVED"
        if amount:
            order["purchase_units"][0]["amount"] = self._stated(reference, amount, currency)

    def fail(self, reference):
        self._complete(reference, "DECLINED")

    def expire(self, reference):
        self.orders[reference]["status"] = "VOIDED"

    def reverse(self, reference):
        paid = self.capture(reference)["amount"]
        refunded = sum(Decimal(each["amount"]["value"]) for each in self.payments(reference)["refunds"])
        self._refund(reference, {"amount": {**paid, "value": str(Decimal(paid["value"]) - refunded)}})
        self.orders[reference]["reversed"] = True

    def reinstate(self, reference):
        refunds = self.payments(reference)["refunds"]
        refunds.pop()
        self.capture(reference)["status"] = "PARTIALLY_REFUNDED" if refunds else "COMPLETED"
        self.orders[reference]["reversed"] = False

    def refund_in_dashboard(self, reference, amount):
        assert self._refund(reference, {"amount": self._stated(reference, amount)})[0] == 201

    def callback(self, reference, *, forged=False, claim_paid=False):
        order, capture = self.orders[reference], self.capture(reference)
        if claim_paid:
            resource = {"id": new_id(), "status": "COMPLETED", "custom_id": reference}
            name, kind = "PAYMENT.CAPTURE.COMPLETED", "capture"
        elif refunds := self.payments(reference)["refunds"]:
            name = "PAYMENT.CAPTURE.REVERSED" if order.get("reversed") else "PAYMENT.CAPTURE.REFUNDED"
            kind, resource = "refund", refunds[-1]
        elif capture:
            name, kind, resource = f"PAYMENT.CAPTURE.{capture['status']}", "capture", capture
        else:
            name, kind, resource = f"CHECKOUT.ORDER.{order['status']}", "checkout-order", order
        event = {"id": new_id(), "event_type": name, "resource_type": kind, "resource": resource}
        # Spaced and accented so that an event which was parsed and written again fails the check.
        body = json.dumps({**event, "summary": "Café"}, indent=3, ensure_ascii=False).encode()
        transmission_id = str(uuid4())
        return {
            "Paypal-Auth-Algo": "SHA256withRSA",
            "Paypal-Cert-Url": f"{self.url}/v1/notifications/certs/CERT-1",
            "Paypal-Transmission-Id": transmission_id,
            "Paypal-Transmission-Sig": signature(transmission_id, "OTHER" if forged else WEBHOOK_ID, body),
            "Paypal-Transmission-Time": times.now().strftime("%FT%TZ"),
        }, body

    def references(self):
        return self.created

    def amount_on_wire(self, reference):
        return self.orders[reference]["purchase_units"][0]["amount"]["value"]

    def is_payable(self, reference):
        return self.orders[reference]["status"] in ("PAYER_ACTION_REQUIRED", "APPROVED")

    def refunds_made(self, reference):
        amounts = [each["amount"] for each in self.payments(reference)["refunds"]]
        return [int(Decimal(each["value"]) / to_major_units(1, each["currency_code"])) for each in amounts]
