import re
from html import unescape
from io import BytesIO
from zipfile import ZipFile

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.books import at, keep_books
from tests.support.dashboard import signed_in

REPORTS = "/dashboard/reports"
QUARTER = {"start": "2026-01-01", "end": "2026-03-31"}


def words(response):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def test_pages_and_their_files_show_the_ledgers_figures(ppn_merchant):
    reader = signed_in(keep_books(ppn_merchant), "read_only")

    for path, currency, on_page, in_file in [
        ("", "", "before your costs Rp1.925.225", "Written off,-70000,IDR"),
        ("", "USD", "before your costs $49.90", "Sales,49.90,USD"),
        ("/cash-flow", "", "March 2026 Rp805.000 Rp411.000 Rp394.000", "2026-03-01,555000,411000,144000,IDR"),
        ("/ppn", "", "Total Rp1.925.225 Rp211.775 Rp70.000", "2026-01-01,1700000,187000,70000,IDR"),
    ]:
        page = reader.get(REPORTS + path, {**QUARTER, "currency": currency})
        links = re.findall(r'href="([^"]+/download[^"]+)"', page.text)
        workbook, semicolons, commas = (reader.get(unescape(link)).getvalue() for link in links)
        assert on_page in words(page)
        assert in_file in commas.decode().splitlines()
        assert in_file.replace(",", ";").replace(".", ",") in semicolons.decode().splitlines()
        sheet = ZipFile(BytesIO(workbook)).read("xl/worksheets/sheet1.xml").decode()
        assert f"<v>{in_file.split(',')[1]}</v>" in sheet


def test_the_ledger_is_filtered_and_paged_and_links_to_its_sources(ppn_merchant):
    reader = signed_in(keep_books(ppn_merchant), "read_only")

    def ledger(**filters):
        return reader.get(f"{REPORTS}/ledger", filters)

    first = ledger().context
    second = ledger(before=first["page"].older).context
    rows = first["rows"] + second["rows"]
    assert [row.entry.id for row in rows] == [
        entry["id"] for entry in ppn_merchant.get("/ledger?limit=100").ok
    ]
    for row in {row.entry.source_type: row for row in rows}.values():
        assert reader.get(row.url).status_code == 200
    assert all(row.document for row in rows)

    february = ledger(start="2026-02-01", end="2026-02-28", account="revenue", currency="IDR")
    assert [(row.happening, row.entry.amount) for row in february.context["rows"]] == [
        ("Invoice issued", 300_000),
        ("Invoice voided", 200_000),
    ]
    assert "Sales Rp1.870.000" in words(february)
    assert {row.entry.currency for row in ledger(q="01-0005").context["rows"]} == {"USD"}

    with CaptureQueriesContext(connection) as few:
        ledger(account="refunds")
    with CaptureQueriesContext(connection) as many:
        ledger()
    assert len(few) == len(many)


def test_presets_and_blank_dates_follow_the_workspaces_calendar(merchant):
    with at("2027-01-01T01:00:00"):
        page = signed_in(merchant).get(REPORTS)
        presets = {str(label): (start, end) for label, start, end in page.context["filters"].presets()}

    assert page.text.count('value="2027-01-01"') == 2
    assert presets["Last month"] == ("2026-12-01", "2026-12-31")
    assert presets["Last year"] == ("2026-01-01", "2026-12-31")
    assert "Nothing to report" in page.text


def test_a_bad_range_shows_by_its_field_and_downloads_nothing(owner):
    for path, query, field in [
        ("", {"start": "2026-02-02", "end": "2026-02-01"}, "end"),
        ("", {"start": "2999-01-01"}, "end"),
        ("/cash-flow", {"start": "1970-01-01"}, "start"),
        ("/ppn", {"end": "31/01/2026"}, "end"),
        ("/ppn", {"currency": "rupiah"}, "currency"),
    ]:
        page = owner.get(REPORTS + path, query)
        assert re.findall(r'id="filter_(\w+)_error"', page.text) == [field]
        assert "/download" not in page.text
        assert owner.get(f"{REPORTS}{path}/download", query).status_code == 400
    assert 'id="filter_end_error"' in owner.get(f"{REPORTS}/ledger", {"end": "soon"}).text
