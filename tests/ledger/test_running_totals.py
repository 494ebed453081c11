"""The overview's running totals equal what the invoices and the ledger add up to."""

import importlib
from collections import Counter
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from django.apps import apps
from django.db.models import F

from invoices.models import Invoice
from invoices.outstanding import outstanding_in_total, outstanding_on
from invoices.services.past_due import mark_overdue_invoices
from invoices.services.pay import record_payment
from plugipay.core import times
from plugipay.ledger.models import LedgerEntry, RunningTotal
from plugipay.ledger.running_totals import bucket_of, monthly_totals
from plugipay.ledger.services import totals
from plugipay.ledger.verification import find_discrepancies
from plugipay.workspaces.tenancy import SYSTEM
from tests.support.books import at, keep_books
from tests.support.merchant import Merchant

MONTHS = [date(2026, month, 1) for month in (1, 2, 3)]


def assert_totals_are_right(tenant):
    assert outstanding_in_total(tenant) == outstanding_on(Invoice.within(tenant))
    for name in ("Asia/Jakarta", "Asia/Jayapura", "UTC", "America/Los_Angeles"):
        tenant.workspace.time_zone, zone, expected = name, ZoneInfo(name), Counter()
        for invoice in Invoice.within(tenant).exclude(status__in=["draft", "void"]):
            month = invoice.issued_at.astimezone(zone).date().replace(day=1)
            expected["invoiced", invoice.currency, month] += invoice.total - invoice.amount_credited
        for entry in LedgerEntry.within(tenant).filter(code__startswith="gateway:"):
            month = entry.posted_at.astimezone(zone).date().replace(day=1)
            expected["collected", entry.currency, month] += entry.signed_amount
        assert monthly_totals(tenant, MONTHS) == {key: net for key, net in expected.items() if net}


def test_totals_follow_every_change_through_folding_and_migrating(ppn_merchant, monkeypatch):
    tenant = keep_books(ppn_merchant).tenant
    monkeypatch.setattr(totals, "ROWS_PER_FOLD", 7)
    totals.fold_totals()
    with at("2026-03-20T12:00:00"):
        Merchant.create().invoice("paid")
        late, draft = ppn_merchant.invoice(dueAt="2026-03-21"), ppn_merchant.invoice("draft")
        assert ppn_merchant.post(f"/invoices/{draft['id']}/finalize").ok
        assert ppn_merchant.post(f"/invoices/{late['id']}/credit-notes", {"amount": 111, "reason": "Late"}).ok
    mark_overdue_invoices()
    record_payment(tenant, late["id"], amount=1_000_000, paid_at=date(2026, 3, 25), actor=SYSTEM)
    assert (
        outstanding_in_total(tenant)["IDR"].overdue,
        outstanding_in_total(tenant)["IDR"].overdue_count,
    ) == (
        3_999_889,
        1,
    )
    assert_totals_are_right(tenant)

    totals.fold_totals()
    keys = list(RunningTotal.within(tenant).values_list("measure", "currency", "bucket"))
    assert len(keys) == len(set(keys))
    assert find_discrepancies() == []
    assert_totals_are_right(tenant)

    RunningTotal.unscoped.all().delete()
    # The migration knows `bucket` by its earlier name.
    slot = property(fset=lambda total, value: setattr(total, "bucket", value))
    monkeypatch.setattr(RunningTotal, "slot", slot, raising=False)
    monkeypatch.setattr(RunningTotal._meta, "_property_names", {*RunningTotal._meta._property_names, "slot"})
    importlib.import_module("invoices.migrations.0006_count_existing_invoices").fill_totals(apps, None)
    assert_totals_are_right(tenant)


def test_verify_books_names_a_wrong_total(merchant):
    merchant.invoice()
    RunningTotal.unscoped.filter(measure="open").update(amount=F("amount") + 1)

    [problem] = find_discrepancies()
    assert "running total open (bucket -1) is out by 1 IDR and 0 invoices" in problem


def test_a_bucket_is_in_its_moments_month_in_every_zone():
    for zone in map(ZoneInfo, times.time_zone_names()):
        for month in (1, 3, 11):
            start = times.start_of_day(date(2028, month, 1), zone)
            for moment in (start - timedelta(milliseconds=1), start, start + timedelta(days=20)):
                bucket = datetime.fromtimestamp(bucket_of(moment), UTC)
                assert bucket.astimezone(zone).month == moment.astimezone(zone).month, (zone, moment)
