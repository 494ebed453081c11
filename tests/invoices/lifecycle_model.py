"""What an invoice's life should look like, worked out with none of the product's code."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from math import floor

# For each action: its status code, and the state that it leads to from each state that allows it.
TRANSITIONS = {
    "edit": (200, {"draft": "draft"}),
    "finalize": (200, {"draft": "open", "open": "open", "past_due": "past_due"}),
    "pay": (201, {"open": "paid", "past_due": "paid", "uncollectible": "paid"}),
    "void": (200, {"draft": "void", "open": "void", "past_due": "void"}),
    "mark-uncollectible": (200, {"open": "uncollectible", "past_due": "uncollectible"}),
    # These two stay where they are, until nothing is due.
    "payments": (201, {state: state for state in ("open", "past_due", "uncollectible")}),
    "credit-notes": (201, {state: state for state in ("open", "past_due")}),
    "send-email": (200, {state: state for state in ("open", "past_due", "paid", "uncollectible")}),
}


@dataclass
class ModelInvoice:
    id: str
    number: str
    # The API's fields, as they were sent.
    content: dict = field(repr=False)
    due_at: datetime | None
    status: str = "draft"
    is_issued: bool = False
    was_written_off: bool = False
    contained_tax: int = 0
    payments: list = field(default_factory=list)
    amount_credited: int = 0
    tax_credited: int = 0

    @property
    def amount_paid(self):
        return sum(self.payments)

    @property
    def tax_left(self):
        return self.contained_tax - self.tax_credited

    @property
    def currency(self):
        return self.content["currency"]

    @property
    def total(self):
        subtotal = sum(line["quantity"] * line["unitAmount"] for line in self.content["lines"])
        return max(0, subtotal - self.content["discount"] + self.content["tax"])

    @property
    def amount_due(self):
        return 0 if self.status == "void" else self.total - self.amount_paid - self.amount_credited

    def credit(self, amount):
        share = Fraction(self.tax_left * amount, self.total - self.amount_credited)
        self.tax_credited += floor(share + Fraction(1, 2))
        self.amount_credited += amount

    def issue(self, ppn_rate):
        """`ppn_rate` is a decimal string, or None while PPN is off."""
        self.status, self.is_issued = "open", True
        if self.content["tax"]:
            self.contained_tax = min(self.content["tax"], self.total)
        elif ppn_rate and self.currency == "IDR" and not self.content["taxExempt"]:
            rate = Fraction(ppn_rate)
            self.contained_tax = floor(self.total * rate / (1 + rate) + Fraction(1, 2))

    def is_overdue(self, now):
        return self.status == "open" and self.amount_due > 0 and self.due_at is not None and self.due_at < now

    def shown(self):
        """The fields that the API must show."""
        return {
            "id": self.id,
            "number": self.number,
            "status": self.status,
            "currency": self.currency,
            "total": self.total,
            "amountPaid": self.amount_paid,
            "amountCredited": self.amount_credited,
            "amountDue": self.amount_due,
        }

    def net_debits(self):
        if not self.is_issued or self.status == "void":
            return {}
        return {
            "revenue": self.tax_left - self.total + self.amount_credited,
            "tax_payable": -self.tax_left,
            "gateway:manual": self.amount_paid,
            "bad_debt" if self.status == "uncollectible" else "receivable": self.amount_due,
        }


def balances(invoices):
    """Net debits by account and currency, leaving out those at zero."""
    sums = Counter()
    for invoice in invoices:
        for code, amount in invoice.net_debits().items():
            sums[code, invoice.currency] += amount
    return {account: amount for account, amount in sums.items() if amount}
