"""Random lives of invoices through the API, held to the model in `lifecycle_model`.

To add an action: give it a row in `TRANSITIONS`, and a rule that calls `attempt` and then updates the model.
"""

from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from io import StringIO

import time_machine
from django.core.management import call_command
from django.db import transaction
from django.test import Client
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    Bundle,
    RuleBasedStateMachine,
    initialize,
    invariant,
    multiple,
    rule,
    run_state_machine_as_test,
)

from invoices.services.past_due import mark_overdue_invoices
from plugipay.mail.models import Message
from receipts.models import Receipt
from tests.invoices.lifecycle_model import TRANSITIONS, ModelInvoice, balances
from tests.support.merchant import Merchant

START = datetime(2030, 12, 30, 20, tzinfo=UTC)
STATES = ("draft", "open", "past_due", "paid", "void", "uncollectible")

amounts = st.sampled_from([250_000, 0, 1, 5]) | st.integers(0, 10**12)
adjustments = st.just(0) | amounts
line = st.fixed_dictionaries(
    {"description": st.just("Kopi"), "quantity": st.integers(1, 20), "unitAmount": amounts}
)
CONTENT = {
    "currency": st.sampled_from(["IDR", "IDR", "IDR", "USD", "JPY"]),
    "lines": st.lists(line, min_size=1, max_size=3),
    "discount": adjustments,
    "tax": adjustments,
    "taxExempt": st.sampled_from([False, False, True]),
}
contents = st.fixed_dictionaries(CONTENT)
shares = st.sampled_from([Fraction(1, 3), Fraction(1, 2), 1, 2])
ppn_rates = st.sampled_from(["0.11", None, "0.12"])


class Lifecycle(RuleBasedStateMachine):
    invoices = Bundle("invoices")

    def __init__(self, tried):
        super().__init__()
        self.tried = tried
        self.cleanup = ExitStack()
        self.cleanup.enter_context(transaction.atomic())
        self.cleanup.callback(transaction.set_rollback, True)
        self.clock = self.cleanup.enter_context(time_machine.travel(START, tick=False))
        self.now = START
        self.merchant = Merchant.create()
        self.customer_id = self.merchant.customer()["id"]
        self.reader = Client(headers={"Authorization": f"Bearer {self.merchant.secret}"})
        self.model = []
        self.ppn_rate = None
        self.emails = self.receipts = 0

    def teardown(self):
        with self.cleanup:
            call_command("verify_books", stdout=StringIO())

    def attempt(self, action, invoice, body=None):
        """Send the action, hold its answer to the table, and say whether it was allowed."""
        self.tried.add((action, invoice.status))
        path = f"/invoices/{invoice.id}"
        if action == "edit":
            answer = self.merchant.patch(path, body)
        else:
            answer = self.merchant.post(f"{path}/{action}", body)
        success, leads_to = TRANSITIONS[action]
        if invoice.status not in leads_to:
            assert answer.refusal == (409, "conflict")
            assert answer.error["details"] == {"status": invoice.status}
            return False
        assert answer.status == success, answer.error
        invoice.status = leads_to[invoice.status]
        invoice.was_written_off |= invoice.status == "uncollectible"
        return True

    @initialize(target=invoices, rate=ppn_rates, content=contents)
    def start_with_an_invoice_on_its_way_to_each_state(self, rate, content):
        self.switch_ppn(rate)
        self.create(content, issue=False, due_in_days=1)
        self.create(content, issue=True, due_in_days=None)
        self.create(content, issue=True, due_in_days=-1)
        for ending in (self.pay, self.void, self.write_off):
            ending(self.create(content, issue=True, due_in_days=-1))
        in_parts = self.create(content, issue=True, due_in_days=1)
        self.pay_part(in_parts, Fraction(1, 3))
        self.credit(in_parts, Fraction(1, 3))
        self.sweep()
        return multiple(*self.model)

    @rule(target=invoices, content=contents, issue=st.booleans(), due_in_days=st.none() | st.integers(-1, 3))
    def create(self, content, issue, due_in_days):
        due_at = None if due_in_days is None else self.now + timedelta(days=due_in_days)
        body = {
            **content,
            "customerId": self.customer_id,
            "status": "open" if issue else "draft",
            "dueAt": due_at and due_at.isoformat(),
        }
        number = f"PLGP-{self.now:%Y-%m}-{len(self.model) + 1:04d}"
        invoice = ModelInvoice(self.merchant.post("/invoices", body).ok["id"], number, content, due_at)
        if issue:
            invoice.issue(self.ppn_rate)
        self.model.append(invoice)
        return invoice

    @rule(invoice=invoices, changes=st.fixed_dictionaries({}, optional=CONTENT))
    def edit(self, invoice, changes):
        if self.attempt("edit", invoice, changes):
            invoice.content = invoice.content | changes

    @rule(invoice=invoices)
    def finalize(self, invoice):
        if self.attempt("finalize", invoice) and not invoice.is_issued:
            invoice.issue(self.ppn_rate)

    @rule(invoice=invoices)
    def pay(self, invoice):
        if self.attempt("pay", invoice):
            invoice.payments += filter(None, [invoice.amount_due])
            self.expect_receipt(invoice)

    def expect_receipt(self, invoice):
        invoice.status = "paid"
        self.emails += 1
        self.receipts += 1
        receipt = self.merchant.get(f"/invoices/{invoice.id}/receipt").ok
        assert receipt["number"] == f"PLGP-RCPT-{self.now:%Y-%m}-{self.receipts:04d}"
        assert sorted(payment["amount"] for payment in receipt["payments"]) == sorted(invoice.payments)

    def take_part(self, action, invoice, share, **body):
        """Pay or credit a share of what is due, and give the amount if that was allowed."""
        amount = max(1, int(invoice.amount_due * share))
        if invoice.status in TRANSITIONS[action][1] and amount > invoice.amount_due:
            refused = self.merchant.post(f"/invoices/{invoice.id}/{action}", {"amount": amount, **body})
            assert (refused.status, refused.error["field"]) == (400, "amount")
            return None
        return amount if self.attempt(action, invoice, {"amount": min(amount, 10**15), **body}) else None

    @rule(invoice=invoices, share=shares)
    def pay_part(self, invoice, share):
        if amount := self.take_part("payments", invoice, share):
            invoice.payments.append(amount)
            if not invoice.amount_due:
                self.expect_receipt(invoice)

    @rule(invoice=invoices, share=shares)
    def credit(self, invoice, share):
        if amount := self.take_part("credit-notes", invoice, share, reason="Returned"):
            invoice.credit(amount)
            self.emails += 1
            if not invoice.amount_due and invoice.payments:
                self.expect_receipt(invoice)
            elif not invoice.amount_due:
                invoice.status = "void"
                assert invoice.tax_left == 0

    @rule(invoice=invoices)
    def reverse_a_payment(self, invoice):
        path = f"/invoices/{invoice.id}/payments"
        for payment in [payment for payment in self.read(path) if not payment["reversedAt"]][:1]:
            assert self.merchant.post(f"{path}/{payment['id']}/reverse").ok
            invoice.payments.remove(payment["amount"])
            if invoice.status == "paid":
                invoice.status = "uncollectible" if invoice.was_written_off else "open"

    @rule(invoice=invoices)
    def void(self, invoice):
        if invoice.payments:
            assert self.merchant.post(f"/invoices/{invoice.id}/void").refusal == (409, "conflict")
        else:
            self.attempt("void", invoice)

    @rule(invoice=invoices)
    def write_off(self, invoice):
        self.attempt("mark-uncollectible", invoice)

    @rule(invoice=invoices)
    def send(self, invoice):
        if self.attempt("send-email", invoice):
            self.emails += 1

    @rule(days=st.sampled_from([1, 2, 40]))
    def let_time_pass(self, days):
        self.now += timedelta(days=days)
        self.clock.move_to(self.now)

    @rule()
    def sweep(self):
        mark_overdue_invoices()
        for invoice in self.model:
            if invoice.is_overdue(self.now):
                invoice.status = "past_due"

    @rule(rate=ppn_rates)
    def switch_ppn(self, rate):
        tax = {"showTax": True, "taxRate": float(rate)} if rate else {"showTax": False}
        assert self.merchant.patch("/checkout/settings", {"receiptTemplate": tax}).ok
        self.ppn_rate = rate

    def read(self, path):
        """Without the schema check, which would take most of the time here."""
        return self.reader.get(f"/v1{path}").json()["data"]

    @invariant()
    def invoices_match(self):
        for shown, invoice in zip(self.read("/invoices?order=asc&limit=100"), self.model, strict=True):
            assert {name: shown[name] for name in invoice.shown()} == invoice.shown()
            assert bool(shown["hostedInvoiceUrl"]) == invoice.is_issued

    @invariant()
    def balances_match(self):
        booked = {(r["code"], r["currency"]): r["balance"] for r in self.read("/ledger/balances")}
        assert {account: amount for account, amount in booked.items() if amount} == balances(self.model)

    @invariant()
    def each_paid_invoice_has_one_receipt(self):
        receipts = Receipt.unscoped.filter(voided_at=None).values_list("source_id", "amount", "tax_amount")
        assert sorted(receipts) == sorted(
            (invoice.id, invoice.amount_paid, invoice.tax_left)
            for invoice in self.model
            if invoice.status == "paid"
        )

    @invariant()
    def each_email_is_queued_once(self):
        assert Message.unscoped.count() == self.emails


def test_any_sequence_of_actions_follows_the_model(db, settings):
    # The clock stands still between steps, so their requests all fall in one second.
    settings.RATE_LIMIT = 10**6
    tried = set()
    run_state_machine_as_test(
        lambda: Lifecycle(tried), settings=hypothesis_settings(max_examples=12, stateful_step_count=30)
    )
    assert {action for action, _ in tried} == set(TRANSITIONS)
    assert {state for _, state in tried} == set(STATES)
