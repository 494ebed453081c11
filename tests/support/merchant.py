"""A workspace, driven through the API as an integrator would."""

import json
from itertools import count
from uuid import uuid4

from django.test import Client

from plugipay.workspaces.models import User, Workspace
from plugipay.workspaces.services.create_workspace import create_workspace
from plugipay.workspaces.services.keys import create_key
from plugipay.workspaces.tenancy import SYSTEM, Tenant
from tests.support.openapi import assert_matches_schema

PASSWORD = "a-long-test-password"
LINE = {"description": "Consulting", "quantity": 1, "unitAmount": 5_000_000}

_owners = count(1)


class Answer:
    def __init__(self, response):
        self.response = response
        self.status = response.status_code
        self.headers = response.headers
        self.content = response.getvalue()
        envelope = response.json() if response["Content-Type"] == "application/json" else {}
        self.data, self.error, self.meta = (envelope.get(part) for part in ("data", "error", "meta"))

    @property
    def ok(self):
        """The data of an answer that must have succeeded."""
        assert self.status < 300, self.error
        return self.data

    @property
    def rows(self):
        """A list's items, or a CSV's lines below its header."""
        is_csv = self.headers["Content-Type"].startswith("text/csv")
        return self.content.splitlines()[1:] if is_csv else self.ok

    @property
    def refusal(self):
        return self.status, self.error and self.error["code"]


class Merchant:
    """Every answer that it gets is checked against the OpenAPI schema."""

    def __init__(self, workspace, mode="test", scopes=("*",)):
        self.workspace_id, self.mode = workspace.pk, mode
        self.key, self.secret = create_key(self.tenant, name="Tests", scopes=scopes, actor=SYSTEM)

    @classmethod
    def create(cls, name="Toko Kopi Senja", *, mode="test", tax_rate=None):
        owner = User.objects.create_user(f"owner{next(_owners)}@senja.example", PASSWORD)
        return cls(create_workspace(name=name, owner=owner, tax_rate=tax_rate), mode)

    @property
    def workspace(self):
        return Workspace.objects.get(pk=self.workspace_id)

    @property
    def tenant(self):
        return Tenant(self.workspace, self.mode)

    @property
    def owner(self):
        return User.objects.get(memberships__workspace=self.workspace_id, memberships__role="owner")

    def with_key(self, *, mode=None, scopes=("*",)):
        return type(self)(self.workspace, mode or self.mode, scopes)

    def request(self, method, path, body=None, *, key=None, headers=None, content_type="application/json"):
        """`body` is JSON or bytes. Writes carry a fresh Idempotency-Key unless `key` is given or False."""
        path = path if path.startswith(("/v1/", "/api/")) else f"/v1{path}"
        sent = {"Authorization": f"Bearer {self.secret}"}
        if key is not False and method != "GET":
            sent["Idempotency-Key"] = key or uuid4().hex
        content = body if isinstance(body, bytes) else "" if body is None else json.dumps(body)
        response = Client().generic(method, path, content, content_type, headers=sent | (headers or {}))
        assert_matches_schema(method, path, response)
        return Answer(response)

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def post(self, path, body=None, **options):
        return self.request("POST", path, body, **options)

    def patch(self, path, body=None, **options):
        return self.request("PATCH", path, body, **options)

    def delete(self, path, **options):
        return self.request("DELETE", path, **options)

    def customer(self, **fields):
        return self.post("/customers", {"name": "Alice Wijaya", "email": "alice@buyer.example", **fields}).ok

    def invoice_body(self, **fields):
        customer_id = fields.pop("customerId", None) or self.customer()["id"]
        return {"customerId": customer_id, "currency": "IDR", "lines": [LINE], **fields}

    def invoice(self, status="open", **fields):
        """An invoice brought to any state but `past_due`."""
        body = self.invoice_body(status="draft" if status == "draft" else "open", **fields)
        invoice = self.post("/invoices", body).ok
        action = {"paid": "pay", "void": "void", "uncollectible": "mark-uncollectible"}.get(status)
        return self.post(f"/invoices/{invoice['id']}/{action}").ok if action else invoice

    def receipt(self, **invoice_fields):
        return self.get(f"/invoices/{self.invoice('paid', **invoice_fields)['id']}/receipt").ok

    def balances(self, currency="IDR"):
        """Net debits by account, leaving out those at zero."""
        rows = self.get(f"/ledger/balances?currency={currency}").ok
        return {row["code"]: row["balance"] for row in rows if row["balance"]}

    def event_types(self):
        events = self.get("/events?order=asc&limit=100").ok
        return [event["type"].removeprefix("plugipay.").removesuffix(".v1") for event in events]
