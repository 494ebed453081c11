import io
from datetime import UTC, datetime
from zipfile import ZipFile

from django.db import connection
from django.test.utils import CaptureQueriesContext

from invoices.models import Invoice
from plugipay.core import times
from plugipay.ledger.verification import find_discrepancies
from plugipay.mail.models import Message
from tests.dashboard.invoices.pages import listed, priced, words
from tests.support.dashboard import filled
from tests.support.files import pdf_text

LIST = "/dashboard/invoices"


def test_search_takes_a_number_customer_or_amount_as_typed(merchant, owner):
    first = merchant.invoice(lines=priced(1_500_000))
    merchant.invoice(
        lines=priced(4990), currency="USD", customerId=merchant.customer(name="Budi Santoso")["id"]
    )
    merchant.invoice(lines=priced(4990))
    merchant.with_key(mode="live").invoice(lines=priced(1_500_000))
    expected = {
        first["number"]: [1],
        f" {first['number'].lower()} ": [1],
        "PLGP-1999-01-0001": [],
        "#0002": [2],
        "santoso budi": [2],
        "1.500.000": [1],
        "Rp 1,500,000,-": [1],
        "49,90": [2],
        "$49.90": [2],
        "4.990": [3],
        "€49.90": [],
        "9" * 40: [],
        "%": [],
        "a\0b": [],
    }
    assert {text: listed(owner.get(LIST, {"q": text})) for text in expected} == expected


def test_an_age_keeps_to_what_is_owed_with_any_tab_or_search(merchant, owner):
    with times.pretending(datetime(2026, 1, 5, tzinfo=UTC)):
        for status in ("open", "paid", "draft"):
            merchant.invoice(status, dueAt="2026-01-10")
    merchant.invoice()
    expected = {
        "age=over_90": [1],
        "age=over_90&q=alice": [1],
        "age=over_90&status=open,draft": [1],
        "age=over_90&status=draft": [],
        "age=over_90&status=draft&q=alice": [],
        "age=not_due": [4],
        "age=any": [4, 1],
    }
    assert {query: listed(owner.get(f"{LIST}?{query}")) for query in expected} == expected


def test_filters_count_days_in_the_workspace_zone(merchant, owner):
    with times.pretending(datetime(2026, 5, 31, 16, 59, 59, tzinfo=UTC)):
        may = merchant.invoice("paid")
    with times.pretending(datetime(2026, 5, 31, 17, tzinfo=UTC)):
        merchant.invoice("draft")
    merchant.invoice()
    expected = {
        "end=2026-05-31": [1],
        "start=2026-06-01&end=2026-06-01": [2],
        "status=open,past_due": [3],
        "status=draft&q=alice": [2],
        f"customer={may['customerId']}": [1],
    }
    assert {query: listed(owner.get(f"{LIST}?{query}")) for query in expected} == expected

    for query, complaint in {
        "start=2026-06-02&end=2026-06-01": "cannot be before",
        "start=31/05/2026": "valid date",
        "status=late": "no such status",
    }.items():
        response = owner.get(f"{LIST}?{query}")
        assert (listed(response), complaint in words(response)) == ([], True)
    stranger = merchant.with_key(mode="live").customer()
    assert owner.get(LIST, {"customer": stranger["id"]}).status_code == 404


def test_pages_keep_their_filter_and_cost_the_same(merchant, owner, monkeypatch):
    monkeypatch.setattr("dashboard.paging.PAGE_SIZE", 3)
    assert "No invoices yet" in words(owner.get(LIST))
    for _ in range(4):
        merchant.invoice("draft")
    with CaptureQueriesContext(connection) as full:
        first = owner.get(LIST, {"status": "draft"})
    full_count = len(full)
    assert "?status=draft&amp;before=2" in first.text
    with CaptureQueriesContext(connection) as short:
        last = owner.get(LIST, {"status": "draft", "before": 2})
    assert (listed(first), listed(last), len(short)) == ([4, 3, 2], [1], full_count)


def test_bulk_finalize_confirms_each_currency_and_reports_what_it_skipped(merchant, owner):
    drafts = [merchant.invoice("draft", currency=code)["id"] for code in ("IDR", "IDR", "USD")]
    void = merchant.invoice("void")
    url = f"{LIST}/selected/finalize"
    asked = words(owner.get(url, {"invoice": [*drafts, void["id"]]}))
    assert "Finalize 3 invoices? TotalRp10.000.000$50,000.00" in asked
    assert f"{void['number']}: Already void." in asked
    assert merchant.balances() == {}

    done = owner.post(f"{url}?list=q%3Dalice", {"invoice": drafts, "skipped": void["id"]}, follow=True)
    assert done.redirect_chain == [(f"{LIST}?q=alice", 302)]
    assert f"3 invoices finalized. Skipped {void['number']}: Already void." in words(done)
    assert (merchant.balances()["receivable"], find_discrepancies()) == (10_000_000, [])


def test_bulk_send_mails_only_what_is_owed_and_was_confirmed(merchant, owner):
    owed, draft, unconfirmed = merchant.invoice(), merchant.invoice("draft"), merchant.invoice()
    no_email = merchant.invoice(customerId=merchant.customer(email=None)["id"])
    chosen = {"invoice": [owed["id"], draft["id"], no_email["id"]], "skipped": unconfirmed["id"]}
    said = words(owner.post(f"{LIST}/selected/send", filled(**chosen), follow=True))
    assert [message.source_id for message in Message.within(merchant.tenant)] == [owed["id"]]
    assert f"{draft['number']}: Still a draft." in said
    assert f"{no_email['number']}: The customer has no email address." in said


def test_many_skipped_invoices_are_counted(merchant, owner, monkeypatch):
    monkeypatch.setattr("dashboard.invoices.bulk.MAX_NAMED", 1)
    chosen = {"invoice": [merchant.invoice()["id"] for _ in range(2)]}
    said = words(owner.post(f"{LIST}/selected/finalize", chosen, follow=True))
    assert "Skipped 2 invoices: Already finalized." in said


def test_a_bulk_action_refuses_too_many_and_what_is_not_ours(merchant, owner):
    ids = [merchant.invoice("draft")["id"], merchant.with_key(mode="live").invoice("draft")["id"]]
    url = f"{LIST}/selected/finalize"
    assert owner.post(url, {"invoice": ids}).status_code == 404
    assert "at most 25" in words(owner.get(url, {"invoice": [f"inv_{n}" for n in range(26)]}))
    assert set(Invoice.unscoped.values_list("status", flat=True)) == {"draft"}


def test_the_zip_has_each_pdf_or_says_which_are_missing(merchant, owner, monkeypatch):
    invoices = [merchant.invoice(), merchant.invoice("draft")]

    def download():
        response = owner.post(f"{LIST}/selected/download", {"invoice": [found["id"] for found in invoices]})
        return ZipFile(io.BytesIO(response.getvalue()))

    archive = download()
    for invoice in invoices:
        assert invoice["number"] in pdf_text(archive.read(f"{invoice['number']}.pdf"))

    monkeypatch.setattr("dashboard.invoices.bulk.ZIP_SECONDS", 0)
    archive = download()
    assert archive.namelist() == [f"{invoices[0]['number']}.pdf", "MISSING.txt"]
    assert invoices[1]["number"] in archive.read("MISSING.txt").decode()
