"""Plans and subscriptions, through the API."""

from datetime import timedelta

import time_machine

from plugipay.core import times
from subscriptions.services.run import queue_due_subscriptions
from tests.support.worker import run_due_jobs

PRICE = {"currency": "IDR", "model": "flat", "unitAmount": 300_000}


def make_plan(merchant, price=None, **fields):
    return merchant.post(
        "/plans", {"name": "Pro", "interval": "month", "prices": [PRICE | (price or {})], **fields}
    ).ok


class Subscribed:
    def __init__(self, merchant, plan=None, **fields):
        self.merchant, self.plan = merchant, plan or make_plan(merchant)
        customer_id = fields.pop("customerId", None) or merchant.customer()["id"]
        body = {"customerId": customer_id, "planId": self.plan["id"], "paymentTokenId": "tok_test_success"}
        self.created = merchant.post("/subscriptions", body | fields).ok
        self.id = self.created["id"]
        self.path = f"/subscriptions/{self.id}"

    def advance(self, days):
        return self.merchant.post("/test/clocks/advance", {"subscriptionId": self.id, "days": days}).ok

    @property
    def status(self):
        return self.merchant.get(self.path).ok["status"]

    @property
    def invoices(self):
        return self.merchant.get(f"/invoices?subscriptionId={self.id}&order=asc&limit=100").ok


def in_trial(merchant, **fields):
    """The fields that attach an invoice to a subscription which has issued none."""
    created = Subscribed(merchant, trialDays=30, **fields).created
    return {"customerId": created["customerId"], "subscriptionId": created["id"]}


def billing_run_later(**delay):
    with time_machine.travel(times.now() + timedelta(**delay)):
        queue_due_subscriptions()
        run_due_jobs("payments")
