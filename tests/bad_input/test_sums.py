"""Amounts that are each allowed, and together pass what 64 bits hold."""

import re

from django.db.models import F

from invoices.models import Invoice
from plugipay.core.money import MAX_AMOUNT
from plugipay.ledger.models import LedgerEntry, RunningTotal
from plugipay.ledger.running_totals import standing_totals
from plugipay.ledger.services.totals import fold_totals
from tests.support.dashboard import signed_in

# Each invoice stands for this many of the largest, which would take minutes to make.
SCALE = 5000
EACH = MAX_AMOUNT * SCALE
LINE = {"description": "Kapal", "quantity": 1, "unitAmount": MAX_AMOUNT}


def test_balances_and_reports_stay_exact_past_64_bits(merchant):
    customer = merchant.customer()["id"]
    for status in ("open", "open", "paid", "paid"):
        merchant.invoice(status, customerId=customer, lines=[LINE])
    amounts = ("subtotal", "total", "amount_due", "amount_paid")
    Invoice.unscoped.update(**{name: F(name) * SCALE for name in amounts})
    for model in (LedgerEntry, RunningTotal):
        model.unscoped.update(amount=F("amount") * SCALE)
    assert 2 * EACH > 2**63

    fold_totals()

    assert [part.amount for part in standing_totals(merchant.tenant)] == [2 * EACH]
    assert sorted(merchant.balances().values()) == [-4 * EACH, 2 * EACH, 2 * EACH]
    for path in ("/reports/pnl", "/reports/ppn"):
        assert str(4 * EACH) in merchant.get(path).response.text, path
    for path in ("/reports/cash-flow", "/reports/aging", f"/customers/{customer}/statement"):
        assert str(2 * EACH) in merchant.get(path).response.text, path
    owner = signed_in(merchant)
    reports = [f"/reports{name}" for name in ("", "/cash-flow", "/aging", "/ppn", "/ledger")]
    for page in ("", "/customers", f"/customers/{customer}", *reports):
        assert re.search(r"[12]0(\.000){6}", owner.get(f"/dashboard{page}").text), page
