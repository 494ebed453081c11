"""A date filter finds the same receipts by their spans as by reading them all."""

import importlib
from datetime import UTC, datetime
from itertools import product

from django.apps import apps

from invoices.services.pay import record_payment
from plugipay.core import times
from plugipay.ledger.verification import find_discrepancies
from plugipay.workspaces.tenancy import SYSTEM
from receipts.models import ReceiptSpan


def test_dates_filter_exactly_though_the_clock_was_wrong(merchant, monkeypatch):
    migration = importlib.import_module("receipts.migrations.0003_span_existing_receipts")
    monkeypatch.setattr("plugipay.search.spans.SPAN_SIZE", 2)
    monkeypatch.setattr(migration, "SPAN_SIZE", 2)
    paid_on = {}
    for day in (2, 28, 4, 6, 8, 10, 3):
        invoice_id = merchant.invoice()["id"]
        with times.pretending(datetime(2026, 3, day, tzinfo=UTC)):
            record_payment(merchant.tenant, invoice_id, actor=SYSTEM)
        paid_on[invoice_id] = day
    assert sorted(ReceiptSpan.unscoped.values_list("last_sequence", flat=True)) == [2, 4, 6]

    for start, end in product([None, 3, 6, 10, 29], repeat=2):
        bounds = {"issuedAfter": start, "issuedBefore": end}
        query = "&".join(f"{name}=2026-03-{day:02}T00:00:00Z" for name, day in bounds.items() if day)
        found = [receipt["sourceId"] for receipt in merchant.get(f"/receipts?order=asc&{query}").ok]
        assert found == [each for each, day in paid_on.items() if (start or 1) <= day <= (end or 31)], query

    ReceiptSpan.unscoped.filter(last_sequence=4).delete()
    assert ["receipts up to number 4 are not theirs" in problem for problem in find_discrepancies()] == [True]
    migration.fill_spans(apps, None)
    assert find_discrepancies() == []
