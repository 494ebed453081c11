"""A date filter finds the same invoices by their spans as by reading them all."""

import importlib
from datetime import UTC, datetime
from itertools import product

from django.apps import apps

from invoices.models import Invoice, InvoiceSpan
from invoices.selectors import filter_invoices
from invoices.services.create import create_drafts, create_invoice
from invoices.services.drafts import Draft
from invoices.totals import NewLine
from plugipay.core import times
from plugipay.ledger.verification import find_discrepancies
from plugipay.workspaces.tenancy import SYSTEM


def day(number):
    return number and datetime(2026, 3, number, tzinfo=UTC)


def test_dates_filter_exactly_though_the_clock_was_wrong(merchant, monkeypatch):
    migration = importlib.import_module("invoices.migrations.0006_count_existing_invoices")
    monkeypatch.setattr("plugipay.search.spans.SPAN_SIZE", 3)
    monkeypatch.setattr(migration, "SPAN_SIZE", 3)
    tenant = merchant.tenant
    draft = Draft(customer_id=merchant.customer()["id"], currency="IDR", lines=[NewLine("Kopi", 1, 100)])
    for number, count in [(2, 1), (28, 1), (4, 1), (6, 7), (8, 1), (10, 1), (12, 1), (3, 1)]:
        with times.pretending(day(number)):
            if count == 1:
                create_invoice(tenant, draft, actor=SYSTEM)
            else:
                create_drafts(tenant, [draft] * count, actor=SYSTEM, first_pdf_at=times.now())
    assert sorted(InvoiceSpan.unscoped.values_list("last_sequence", flat=True)) == [3, 6, 9, 12]

    invoices = list(Invoice.within(tenant))
    for start, end in product([None, 1, 3, 6, 9, 12, 28, 29], repeat=2):
        expected = {each for each in invoices if (start or 1) <= each.created_at.day <= (end or 31)}
        found = filter_invoices(tenant, created_after=day(start), created_before=day(end))
        assert set(found) == expected, (start, end)

    InvoiceSpan.unscoped.filter(last_sequence=6).delete()
    assert ["up to number 6 are not theirs" in problem for problem in find_discrepancies()] == [True]
    migration.fill_spans(apps, None)
    assert find_discrepancies() == []
