import html
import re
from datetime import UTC, date, datetime, timedelta

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.dashboard.invoices.pages import listed, priced, words
from tests.support.dashboard import signed_in
from tests.support.merchant import Merchant

FIELDS = ("notYetDue", "days1To30", "days31To60", "days61To90", "over90Days")
TODAY = date(2026, 7, 1)
DAYS_LATE = (0, 1, 30, 31, 60, 61, 90, 91)


@pytest.fixture
def shop(db):
    """Just after midnight in Jakarta, where UTC is a day behind. Invoice n is for 10^(n-1) rupiah."""
    with time_machine.travel(datetime(2026, 6, 30, 17, 5, tzinfo=UTC)):
        merchant = Merchant.create()
        alice, budi = merchant.customer()["id"], merchant.customer(name="<b>Budi</b>")["id"]
        for power, late in enumerate(DAYS_LATE):
            # The first moment of a day is the edge on one side, and its last on the other.
            due = f"{TODAY - timedelta(days=late)}{'' if power % 2 else 'T00:00:00+07:00'}"
            merchant.invoice(customerId=alice, lines=priced(10**power), dueAt=due)
        undated = merchant.invoice(customerId=budi, lines=priced(900))["id"]
        assert merchant.post(f"/invoices/{undated}/payments", {"amount": 300}).ok
        assert merchant.post(f"/invoices/{undated}/credit-notes", {"amount": 100, "reason": "Late"}).ok
        merchant.invoice(customerId=budi, currency="USD", lines=priced(4990), dueAt="2026-06-20")
        merchant.invoice(customerId=budi, lines=priced(0))
        for status in ("draft", "paid", "void", "uncollectible"):
            merchant.invoice(status, customerId=alice, dueAt="2026-06-20")
        yield merchant


def test_ages_follow_the_workspaces_calendar_and_add_up_to_the_ledger(shop):
    report = shop.get("/reports/aging").ok

    rupiah, dollars = report["currencies"]
    assert report["asOf"] == "2026-07-01"
    assert [rupiah[field] for field in FIELDS] == [501, 110, 11_000, 1_100_000, 10_000_000]
    assert [(row["customerName"], row["total"]) for row in rupiah["customers"]] == [
        ("Alice Wijaya", 11_111_111),
        ("<b>Budi</b>", 500),
    ]
    for each in (rupiah, dollars):
        assert each["total"] == shop.balances(each["currency"])["receivable"]
    assert shop.get("/reports/aging?currency=usd").ok["currencies"] == [dollars]
    assert shop.with_key(mode="live").get("/reports/aging").ok["currencies"] == []


def test_every_figure_links_to_exactly_its_invoices(shop):
    reader = signed_in(shop, "read_only")
    page = reader.get("/dashboard/reports/aging")

    links = re.findall(r'<td[^>]*><a href="(/dashboard/invoices\?[^"]+)">([^<]+)<', page.text)

    alice = [
        ("Rp1", [1]),
        ("Rp110", [3, 2]),
        ("Rp11.000", [5, 4]),
        ("Rp1.100.000", [7, 6]),
        ("Rp10.000.000", [8]),
    ]
    assert [(amount, listed(reader.get(html.unescape(url)))) for url, amount in links] == [
        *alice,
        ("Rp11.111.111", [8, 7, 6, 5, 4, 3, 2, 1]),
        *[("Rp500", [9])] * 2,
        ("Rp501", [9, 1]),
        *alice[1:],
        ("Rp11.111.611", [9, 8, 7, 6, 5, 4, 3, 2, 1]),
    ]
    assert "<b>Budi</b>" not in page.text
    assert "filter that does not exist" in words(reader.get("/dashboard/invoices?age=old"))
    saved = reader.get("/dashboard/reports/aging/download?format=csv").getvalue().decode()
    assert saved.splitlines()[-1] == "<b>Budi</b>,USD,0.00,49.90,0.00,0.00,0.00,49.90"


def test_more_customers_take_no_more_queries(merchant):
    reader, counts = signed_in(merchant), []
    assert "Nobody owes you anything" in words(reader.get("/dashboard/reports/aging"))
    for _ in range(2):
        merchant.invoice()
        with CaptureQueriesContext(connection) as queries:
            reader.get("/dashboard/reports/aging")
            merchant.get("/reports/aging")
        counts.append(len(queries))
    assert counts[0] == counts[1]
