import csv
from collections import Counter
from datetime import UTC, datetime

from plugipay.ledger.models import LedgerEntry
from plugipay.workspaces.models import Workspace
from tests.support.books import at, keep_books
from tests.support.merchant import LINE

JANUARY = "from=2026-01-01&to=2026-01-31"
FEBRUARY = "from=2026-02-01&to=2026-02-28"
MARCH = "from=2026-03-01&to=2026-03-31"
QUARTER = "from=2026-01-01&to=2026-03-31"


def figures(report, names):
    return [report[name] for name in names.split()]


def ledger_file(merchant, query=""):
    return list(csv.DictReader(merchant.get(f"/reports/ledger.csv?{query}").content.decode().splitlines()))


def test_reports_are_right_to_the_rupiah(ppn_merchant):
    keep_books(ppn_merchant)

    assert_figures_worked_out_by_hand(ppn_merchant)
    assert_reports_agree_with_the_ledger(ppn_merchant)


def assert_figures_worked_out_by_hand(merchant):
    for query, expected in {
        JANUARY: [1_770_000, 0, 0, 187_000, 1_770_000],
        FEBRUARY: [100_000, 0, 625_000, 11_000, -525_000],
        MARCH: [225_225, 100_000, -555_000, 13_775, 680_225],
        QUARTER: [2_095_225, 100_000, 70_000, 211_775, 1_925_225],
        f"{QUARTER}&currency=usd": [4_990, 0, 0, 499, 4_990],
        f"{QUARTER}&currency=EUR": [0, 0, 0, 0, 0],
    }.items():
        report = merchant.get(f"/reports/pnl?{query}").ok
        assert figures(report, "revenue refunds badDebt tax net") == expected, query
        assert sum(line["amount"] for line in report["lines"]) == report["net"]

    cash = merchant.get(f"/reports/cash-flow?{QUARTER}").ok
    assert len(cash["buckets"]) == 90
    assert [figures(day, "day inflow outflow net") for day in cash["buckets"] if day["inflow"]] == [
        ["2026-02-01", 1_110_000, 0, 1_110_000],
        ["2026-02-28", 666_000, 0, 666_000],
        ["2026-03-01", 555_000, 411_000, 144_000],
        ["2026-03-15", 250_000, 0, 250_000],
    ]
    assert figures(cash, "totalInflow totalOutflow net") == [2_581_000, 411_000, 2_170_000]

    ppn = merchant.get("/reports/ppn?from=2026-01-01&to=2026-04-01").ok
    assert [figures(month, "month taxableBase tax untaxedSales") for month in ppn["months"]] == [
        ["2026-01", 1_700_000, 187_000, 70_000],
        ["2026-02", 100_000, 11_000, 0],
        ["2026-03", 125_225, 13_775, 0],
        ["2026-04", 0, 0, 0],
    ]


def assert_reports_agree_with_the_ledger(merchant):
    for currency in ("IDR", "USD"):
        for months in (JANUARY, FEBRUARY, MARCH, QUARTER):
            query, debits = f"{months}&currency={currency}", Counter()
            for row in ledger_file(merchant, query):
                debits[row["code"]] += int(row["amount"]) * (1 if row["direction"] == "debit" else -1)
            pnl, cash, ppn = (
                merchant.get(f"/reports/{name}?{query}").ok for name in ("pnl", "cash-flow", "ppn")
            )
            assert pnl["net"] == -debits["revenue"] - debits["refunds"] - debits["bad_debt"]
            assert pnl["tax"] == ppn["tax"] == -debits["tax_payable"]
            assert ppn["taxableBase"] + ppn["untaxedSales"] == -debits["revenue"] - debits["refunds"]
            assert cash["net"] == debits["gateway:manual"] + debits["gateway:sandbox"]
        assert {code: net for code, net in debits.items() if net} == merchant.balances(currency)

    assert merchant.balances()["customer_credit"] == -33_000
    rows, listed = ledger_file(merchant), merchant.get("/ledger?order=asc&limit=100").ok
    assert rows == [{name: str(entry[name]) for name in entry if name != "accountId"} for entry in listed]
    assert ledger_file(merchant, "to=2026-01-31") + ledger_file(merchant, "from=2026-02-01") == rows


def test_credit_notes_count_when_they_happen_and_a_mistake_in_no_month(ppn_merchant):
    merchant = ppn_merchant

    def issue(amount):
        return f"/invoices/{merchant.invoice(lines=[{**LINE, 'unitAmount': amount}])['id']}"

    def credit(invoice, amount):
        assert merchant.post(f"{invoice}/credit-notes", {"amount": amount, "reason": "Rusak"}).ok

    with at("2026-01-10T12:00:00"):
        voided, written_off, rounded = issue(1_110_000), issue(555_000), issue(111_000)
        assert merchant.post(f"{written_off}/payments", {"amount": 200_000}).ok
        [payment] = merchant.get(f"{written_off}/payments").ok
        assert merchant.post(f"{written_off}/mark-uncollectible").ok
    with at("2026-02-10T12:00:00"):
        credit(voided, 111_000)
        # Too small to hold any tax, but still part of a taxed sale.
        credit(rounded, 3)
        assert merchant.post(f"{written_off}/payments/{payment['id']}/reverse").ok
    with at("2026-03-10T12:00:00"):
        assert merchant.post(f"{voided}/void").ok

    for query, (earned, moved, taxed) in {
        JANUARY: ([1_600_000, 555_000, 176_000], [0, 0], [1_600_000, 176_000, 0]),
        FEBRUARY: ([-100_003, 0, -11_000], [0, 0], [-100_003, -11_000, 0]),
        MARCH: ([-900_000, 0, -99_000], [0, 0], [-900_000, -99_000, 0]),
    }.items():
        pnl, cash, ppn = (merchant.get(f"/reports/{name}?{query}").ok for name in ("pnl", "cash-flow", "ppn"))
        assert figures(pnl, "revenue badDebt tax") == earned, query
        assert figures(cash, "totalInflow totalOutflow") == moved, query
        assert figures(ppn, "taxableBase tax untaxedSales") == taxed, query
    assert merchant.balances() == {
        "receivable": 110_997,
        "bad_debt": 555_000,
        "revenue": -599_997,
        "tax_payable": -66_000,
    }


def test_a_range_is_read_as_days_times_or_epochs_and_has_a_default(merchant):
    with at("2026-02-01T00:00:00"):
        merchant.invoice()
    start, end = "2026-01-31T17:00:00.000Z", "2026-02-01T16:59:59.999Z"

    with at("2026-02-01T03:00:00"):
        for query, expected in {
            "": [start, end, 5_000_000],
            "from=&to=&currency=": [start, end, 5_000_000],
            "from=2026-02-01&to=2026-02-01": [start, end, 5_000_000],
            "from=2026-02-01T00:00:00+07:00": [start, end, 5_000_000],
            "from=1769878800&to=1769878800000": [start, start, 5_000_000],
            "from=2026-01-31T17:00:00.001": ["2026-01-31T17:00:00.001Z", end, 0],
            "to=2026-01-31": ["2025-12-31T17:00:00.000Z", "2026-01-31T16:59:59.999Z", 0],
            "from=1970-01-01&to=2999-12-31": [
                "1969-12-31T17:00:00.000Z",
                "2999-12-31T16:59:59.999Z",
                5_000_000,
            ],
        }.items():
            assert figures(merchant.get(f"/reports/pnl?{query}").ok, "from to revenue") == expected, query
        assert [month["month"] for month in merchant.get("/reports/ppn").ok["months"]] == [
            "2026-01",
            "2026-02",
        ]


def test_a_day_keeps_its_last_microsecond_even_when_it_has_25_hours(merchant):
    merchant.invoice("paid")
    Workspace.objects.update(time_zone="America/New_York")
    LedgerEntry.unscoped.update(posted_at=datetime(2026, 11, 2, 4, 59, 59, 999_999, UTC))

    report = merchant.get("/reports/cash-flow?from=2026-11-01&to=2026-11-01").ok

    assert report["buckets"] == [{"day": "2026-11-01", "inflow": 5_000_000, "outflow": 0, "net": 5_000_000}]


def test_a_bad_range_is_refused_by_its_field(merchant):
    always = [
        ("from=2026-02-02&to=2026-02-01", "to", "before it starts"),
        ("from=01/02/2026", "from", "ISO 8601"),
        ("to=2026-02-30", "to", "ISO 8601"),
        ("from=20260201", "from", "date or epoch"),
        ("to=9999-12-31", "to", "year"),
        ("from=2026-01-01&from=2026-02-01", "from", "date"),
        ("currency=rupiah", "currency", "ISO 4217"),
    ]
    future, long = ("from=2999-01-01", "from", "after today"), ("from=1970-01-01", "from", "3,660 days")
    more = {"pnl": [future], "cash-flow": [future, long], "ppn": [future, long], "ledger.csv": []}

    for name, cases in more.items():
        for query, field, reason in always + cases:
            answer = merchant.get(f"/reports/{name}?{query}")
            assert (answer.status, answer.error["field"]) == (400, field), (name, query)
            assert reason in answer.error["message"]
