"""A valid request for every route. A new route, path parameter or id field is added to the tables here."""

import re
from base64 import b64encode
from functools import cached_property
from io import BytesIO
from urllib.parse import urlencode

import pytest
from PIL import Image

from imports.services.work import work_on_import
from payments.services.provider_calls import submit_attempt
from payments.services.review import claim_transfer
from payments.services.start_attempt import choose_for_invoice, choose_for_session
from tests.support.merchant import LINE
from tests.support.paying import BANK
from tests.support.subscribing import PRICE, make_plan

WEBHOOK = {"url": "http://127.0.0.1:9/webhooks"}
IMPORT = {"kind": "customers", "base64": b64encode(b"name\nBudi").decode()}


class Records:
    """One merchant's objects, each made when it is first asked for."""

    def __init__(self, merchant, currency="IDR"):
        self.merchant, self.currency = merchant, currency

    def invoice(self, status):
        return self.merchant.invoice(status, customerId=self.customer, currency=self.currency)["id"]

    def one_of_everything(self):
        """Gives every list at least one row."""
        return self.receipt, self.template, self.refund, self.delivery, self.subscription, self.credit_note

    @cached_property
    def customer(self):
        return self.merchant.customer()["id"]

    @cached_property
    def draft(self):
        return self.invoice("draft")

    @cached_property
    def open_invoice(self):
        return self.invoice("open")

    @cached_property
    def paid_invoice(self):
        return self.invoice("paid")

    @cached_property
    def payment_of_invoice(self):
        return self.merchant.get(f"/invoices/{self.paid_invoice}/payments").ok[0]["id"]

    @cached_property
    def credit_note(self):
        return self.merchant.post(
            f"/invoices/{self.open_invoice}/credit-notes", {"amount": 1, "reason": "Late"}
        ).ok["id"]

    @cached_property
    def credited_invoice(self):
        assert self.credit_note
        return self.open_invoice

    @cached_property
    def receipt(self):
        return self.merchant.get(f"/invoices/{self.paid_invoice}/receipt").ok["id"]

    @cached_property
    def checked_import(self):
        import_id = self.merchant.post("/imports", IMPORT).ok["id"]
        work_on_import.run(import_id)
        return import_id

    @cached_property
    def image(self):
        return self.merchant.post("/uploads/image", {"base64": _image()}).ok["url"].rpartition("/")[2]

    @cached_property
    def template(self):
        return self.merchant.post("/templates", {"kind": "invoice", "name": "Plain"}).ok["id"]

    @cached_property
    def checkout_template(self):
        return self.merchant.post("/templates", {"kind": "checkout", "name": "Plain"}).ok["id"]

    @cached_property
    def subscription(self):
        return self.subscribe()

    def subscribe(self):
        body = {"customerId": self.customer, "planId": self.plan, "collectionMethod": "send_invoice"}
        return self.merchant.post("/subscriptions", body).ok["id"]

    @cached_property
    def paused_subscription(self):
        return self.merchant.post(f"/subscriptions/{self.subscribe()}/pause").ok["id"]

    @cached_property
    def plan(self):
        return make_plan(self.merchant, {"currency": self.currency})["id"]

    @cached_property
    def price(self):
        return self.merchant.get(f"/plans/{self.plan}").ok["prices"][0]["id"]

    @cached_property
    def ledger_transaction(self):
        return self.merchant.get(f"/ledger?sourceId={self.open_invoice}").ok[0]["txId"]

    def checkout(self):
        body = {"amount": 250_000, "currency": self.currency, "customerId": self.customer}
        return self.merchant.post("/checkout-sessions", body).ok["id"]

    @cached_property
    def session(self):
        return self.checkout()

    @cached_property
    def manual_adapter(self):
        self.merchant.request(
            "PUT", "/adapters/manual", {"bankAccounts": [{**BANK, "currency": self.currency}]}
        )
        return "manual"

    def claim(self, attempt):
        return claim_transfer(self.merchant.tenant, submit_attempt(self.merchant.tenant, attempt.id).id)

    def claimed(self):
        assert self.manual_adapter
        return self.claim(
            choose_for_session(self.merchant.tenant, self.checkout(), "bank_transfer")
        ).session_id

    @cached_property
    def claimed_session(self):
        return self.claimed()

    @cached_property
    def paid_session(self):
        return self.merchant.post(f"/checkout-sessions/{self.claimed()}/confirm").ok["id"]

    @cached_property
    def invoice_in_checkout(self):
        assert self.manual_adapter
        return choose_for_invoice(
            self.merchant.tenant, self.invoice("open"), "bank_transfer"
        ).session.invoice_id

    @cached_property
    def refund(self):
        return self.merchant.post("/refunds", {"chargeId": self.paid_session, "amount": 1}).ok["id"]

    @cached_property
    def refunded_session(self):
        assert self.refund
        return self.paid_session

    @cached_property
    def event(self):
        self.invoice("draft")
        return self.merchant.get("/events").ok[0]["id"]

    @property
    def events(self):
        return [self.event]

    @cached_property
    def endpoint(self):
        return self.merchant.post("/webhooks", WEBHOOK).ok["id"]

    @cached_property
    def delivery(self):
        delivery = self.merchant.post(f"/webhooks/{self.endpoint}/test").ok
        # A pause fails it, and only a finished delivery can be retried.
        for active in (False, True):
            assert self.merchant.patch(f"/webhooks/{self.endpoint}", {"active": active}).ok
        return delivery["id"]

    @property
    def delivered_event(self):
        return self.merchant.get(f"/webhooks/deliveries/{self.delivery}").ok["eventId"]


def _image():
    png = BytesIO()
    Image.new("RGB", (8, 8), "teal").save(png, "PNG")
    return b64encode(png.getvalue()).decode()


# Routes that answer without a key, and the other URL patterns under the API's prefixes.
PUBLIC_ROUTES = {
    "GET /files/{file_name}",
    "GET /public/checkout/invoices/{invoice_id}",
    "GET /public/checkout/receipts/{receipt_id}",
    "GET /public/checkout/sessions/{session_id}",
    "GET /public/checkout/sessions/{session_id}/receipt",
    "POST /public/checkout/sessions/{session_id}/charge",
    "POST /public/checkout/sessions/{session_id}/buyer-claim",
    "POST /public/checkout/sessions/{session_id}/proof-image",
}
# Routes that name no object, and that a live key may not call.
TEST_MODE_ROUTES = {"POST /events/trigger"}
PUBLIC_PATTERNS = {"openapi.json", "docs", ""}

# The record that a path parameter, body field or filter names.
IDS = {
    "charge_id": "refunded_session",
    "credit_note_id": "credit_note",
    "customer_id": "customer",
    "kind": "manual_adapter",
    "refund_id": "refund",
    "session_id": "session",
    "event_id": "event",
    "event_ids": "events",
    "endpoint_id": "endpoint",
    "delivery_id": "delivery",
    "file_name": "image",
    "import_id": "checked_import",
    "invoice_id": "open_invoice",
    "plan_id": "plan",
    "price_id": "price",
    "receipt_id": "receipt",
    "source_id": "paid_invoice",
    "subscription_id": "subscription",
    "template_id": "template",
    "tx_id": "ledger_transaction",
}

# Where a route needs another record than `IDS` gives.
IDS_BY_ROUTE = {
    "GET /webhooks/deliveries": {"event_id": "delivered_event"},
    "GET /checkout-sessions": {"invoice_id": "invoice_in_checkout"},
    "POST /checkout-sessions/{session_id}/confirm": {"session_id": "claimed_session"},
    "POST /checkout-sessions/{session_id}/receipt/email": {"session_id": "paid_session"},
    **{
        f"GET /checkout-sessions/{{session_id}}/receipt{ending}": {"session_id": "paid_session"}
        for ending in ("", "-link", ".pdf", ".html", ".escpos")
    },
    "GET /public/checkout/sessions/{session_id}/receipt": {"session_id": "paid_session"},
    "POST /checkout-sessions": {"template_id": "checkout_template"},
    "POST /refunds": {"charge_id": "paid_session"},
    "POST /subscriptions/{subscription_id}/resume": {"subscription_id": "paused_subscription"},
    "GET /invoices/{invoice_id}/credit-notes": {"invoice_id": "credited_invoice"},
    "GET /invoices/{invoice_id}/payments": {"invoice_id": "paid_invoice"},
    "POST /invoices/{invoice_id}/payments/{payment_id}/reverse": {
        "invoice_id": "paid_invoice",
        "payment_id": "payment_of_invoice",
    },
    "GET /refunds": {"source_id": "refunded_session"},
    "PATCH /invoices/{invoice_id}": {"invoice_id": "draft"},
    "POST /invoices/{invoice_id}/finalize": {"invoice_id": "draft"},
    "GET /invoices/{invoice_id}/receipt": {"invoice_id": "paid_invoice"},
}

# Fields that look like ids, but are the merchant's own text: nothing is looked up by them.
TEXT_FILTERS = {"external_id"}
TEXT_BODY_FIELDS = {
    "aggregate_id",
    "business_tax_id",
    "client_id",
    "coupon_id",
    "default_payment_token_id",
    "dunning_policy_id",
    "payment_token_id",
    "external_id",
    "merchant_id",
    "merchant_tax_id",
    "subscription_id",
    "tax_id",
    "webhook_id",
}

# Any other route is sent no body.
BODIES = {
    "POST /webhooks": lambda r: WEBHOOK,
    "POST /webhook-endpoints": lambda r: WEBHOOK,
    "POST /payment/webhook-endpoints": lambda r: WEBHOOK,
    "POST /events/replay": lambda r: {"eventIds": r.events},
    "POST /events/trigger": lambda r: {"type": "plugipay.invoice.paid.v1", "aggregateId": "made-up"},
    "POST /invoices/{invoice_id}/credit-notes": lambda r: {"amount": 1, "reason": "Late"},
    "POST /invoices/{invoice_id}/payments": lambda r: {"amount": 1},
    "POST /portal-sessions": lambda r: {"customerId": r.customer},
    "PATCH /invoices/{invoice_id}/reminders": lambda r: {"enabled": False},
    "POST /imports": lambda r: IMPORT,
    "POST /plans": lambda r: {"name": "Pro", "interval": "month"},
    "POST /plans/{plan_id}/prices": lambda r: PRICE,
    "PATCH /prices/{price_id}": lambda r: {"active": False},
    "POST /subscriptions": lambda r: {"customerId": r.customer, "planId": r.plan},
    "POST /test/clocks/advance": lambda r: {"subscriptionId": r.subscription, "days": 1},
    "PUT /adapters/midtrans": lambda r: {"serverKey": "sample-server-key"},
    "PUT /adapters/paypal": lambda r: {"clientId": "sample-client", "secret": "sample-secret"},
    "PUT /adapters/xendit": lambda r: {"secretKey": "sample-secret-key"},
    "POST /checkout-sessions": lambda r: {"amount": 250_000, "currency": "IDR"},
    "POST /refunds": lambda r: {"sourceType": "invoice", "sourceId": r.paid_invoice},
    "POST /test/checkout-sessions/{session_id}/simulate": lambda r: {"outcome": "paid"},
    "POST /customers": lambda r: {"name": "Budi"},
    "PATCH /customers/{customer_id}": lambda r: {"name": "Budi"},
    "POST /payment/customers": lambda r: {"name": "Budi"},
    "PATCH /payment/customers/{customer_id}": lambda r: {"name": "Budi"},
    "POST /invoices": lambda r: {"customerId": r.customer, "currency": "IDR", "lines": [LINE]},
    "POST /billing/plugipay-invoice": lambda r: BODIES["POST /invoices"](r),
    "PATCH /invoices/{invoice_id}": lambda r: {"memo": "Changed"},
    "PATCH /checkout/settings": lambda r: {"brandName": "Baru", "receiptTemplate": {"footerText": "Salam"}},
    "POST /uploads/image": lambda r: {"base64": _image()},
    "POST /templates": lambda r: {"kind": "invoice", "name": "Bold", "isDefault": True},
    "POST /templates/preview": lambda r: {"kind": "invoice", "config": {}},
    "PATCH /templates/{template_id}": lambda r: {"name": "Renamed"},
}


def missing_sample(what, table):
    return f"{what}. If the route is right, add a sample to {table} in tests/support/samples.py."


def sample_id(route, name, records):
    record = IDS_BY_ROUTE.get(route.name, {}).get(name) or IDS.get(name)
    if record is None:
        pytest.fail(missing_sample(f"{route} takes `{name}`, which names no known record", "IDS"))
    return getattr(records, record)


def sample_request(route, records, *, query=None, body=None):
    """The method, path and body of a request that the owner of the records may make."""
    path = re.sub(r"\{(\w+)\}", lambda match: sample_id(route, match[1], records), route.endpoint.path)
    fields = (BODIES[route.name](records) if route.name in BODIES else {}) | (body or {})
    if "chargeId" in fields:
        # It stands in place of a source.
        fields |= {"sourceType": None, "sourceId": None}
    url = route.prefix + path + (f"?{urlencode(query)}" if query else "")
    return route.endpoint.method, url, fields or None


def assert_succeeds(route, answer):
    problem = f"{route} answered its rightful key with {answer.status} {answer.error}"
    assert answer.status == route.endpoint.status, missing_sample(problem, "BODIES or IDS_BY_ROUTE")
