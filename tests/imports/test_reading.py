from datetime import date
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from django.core.exceptions import ValidationError

from dashboard.forms import DayField
from imports.reading.formats import MAX_BYTES, MAX_ROWS
from tests.imports.files import as_csv, as_xlsx, invoice_file, invoice_rows, planned
from tests.support.typed import READ_AMOUNTS, READ_DATES, REFUSED_AMOUNTS, REFUSED_DATES


@pytest.fixture
def tenant(merchant):
    return merchant.tenant


def obstacles(plan):
    return " ".join(each["message"] for each in (*plan.errors, *plan.questions.values()))


def drafts(plan):
    assert plan.is_sound, obstacles(plan)
    return [new.draft for new in plan.invoices]


def zipped(name, content):
    packed = BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


def test_amounts_read_as_in_the_forms(tenant):
    for typed, currency, amount in READ_AMOUNTS:
        [draft] = drafts(planned(tenant, invoice_file({"unit_amount": typed, "currency": currency})))
        assert draft.lines[0].unit_amount == amount, typed
    for typed, currency, reason in REFUSED_AMOUNTS:
        plan = planned(tenant, invoice_file({"unit_amount": typed, "currency": currency}))
        # A question gives its readings without trailing zeros.
        assert reason.rstrip("0") in obstacles(plan), typed


def test_a_form_reads_a_date_as_the_importer_does_or_not_at_all(tenant):
    def in_a_form(typed):
        try:
            return DayField().clean(typed).isoformat()
        except ValidationError:
            return None

    for typed, day in READ_DATES:
        assert drafts(planned(tenant, invoice_file({"due_date": typed})))[0].due_at.isoformat() == day, typed
        assert in_a_form(typed) == (day if typed == day else None)
    for typed in REFUSED_DATES:
        assert "is not a date" in obstacles(planned(tenant, invoice_file({"due_date": typed}))), typed
        assert in_a_form(typed) is None


def test_the_column_settles_the_decimal_mark_or_it_is_asked(tenant):
    def plan(*typed, **choices):
        return planned(
            tenant, invoice_file(*({"currency": "USD", "unit_amount": t} for t in typed)), **choices
        )

    assert drafts(plan("1.500", "49,90"))[0].lines[0].unit_amount == 150_000
    assert drafts(plan("1,500", "49.90"))[0].lines[0].unit_amount == 150_000
    assert (
        list(plan("1.500", "49,90", "49.90").questions)
        == list(plan("1.500", "7").questions)
        == ["decimalMark"]
    )
    assert drafts(plan("1.500", "7", decimal_mark="comma"))[0].lines[0].unit_amount == 150_000
    assert list(planned(tenant, invoice_file({"quantity": "1.000"})).questions) == ["decimalMark"]


def test_the_column_settles_the_date_order_or_it_is_asked(tenant):
    def plan(*typed, **choices):
        return planned(tenant, invoice_file(*({"due_date": t} for t in typed)), **choices)

    assert drafts(plan("01/02/2027", "12/25/2027"))[0].due_at == date(2027, 1, 2)
    assert drafts(plan("01/02/2027", date_order="month-first"))[0].due_at == date(2027, 1, 2)
    assert list(plan("25/12/2027", "12/25/2027").questions) == ["dateOrder"]
    assert [e["row"] for e in plan("25/12/2027", "12/25/2027", date_order="day-first").errors] == [3]


def test_a_file_reads_the_same_however_it_was_saved(tenant):
    rows = invoice_rows(
        {"description": "Café, “besar”; 2\nbaris", "unit_amount": "Rp 1.500.000", "due_date": "17/08/2026"}
    )
    titled = [["Faktur"], ["Agustus, 2026"], [], rows[0], [""] * 9, rows[1], []]
    indonesian = (
        "No. Faktur;Nama Pelanggan;E-mail;Mata Uang;Keterangan;Jumlah;Harga Satuan (Rp);PPN;Jatuh Tempo"
    )
    files = [
        *(as_csv(rows).encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252")),
        *(as_csv(titled, separator).encode() for separator in ",;\t|"),
        f"sep=;\r\n{as_csv(rows, ';')}".encode(),
        f"{indonesian}\n{as_csv(rows[1:], ';')}".encode(),
        f"```csv\n{as_csv(rows)}```".encode(),
        as_xlsx(titled),
        as_xlsx([["Catatan"], ["Lihat lembar kedua"]], rows),
        as_xlsx([rows[0], [*rows[1][:5], 1, 1_500_000.0, None, date(2026, 8, 17)]]),
    ]
    [clean] = planned(tenant, as_csv(rows).encode()).invoices
    for content in files:
        assert [new.fingerprint for new in planned(tenant, content).invoices] == [clean.fingerprint], content


def test_what_cannot_be_read_is_refused_by_name(tenant):
    for content, reason in [
        (b"", "no rows"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", ".xls"),
        (b"%PDF-1.7", "PDF"),
        (zipped("content.xml", ""), ".ods"),
        (zipped("xl/workbook.xml", "<"), "damaged"),
        (zipped("xl/workbook.xml", b" " * (MAX_BYTES + 1)), "Unpacked"),
        (b"a" * (MAX_BYTES + 1), "20 MB"),
        (b"reference\n" + b"a\n" * (MAX_ROWS + 1), "100,000 rows"),
        (invoice_file({"description": "é"}) + b"\xe9", "encoding"),
        (invoice_file({}) + b'B,"Sari\nC,Tono\n', "Row 3 has a quotation mark"),
        (b"reference,name,description,price\nA,Budi,Logo,1,500,000", "more cells"),
        (b"reference,name,description,harga,jumlah\nA,Budi,Logo,5,10", "holds “Quantity”"),
        (b"reference,name,description,qty,amount\nA,Budi,Logo,5,10", "holds “Unit price”"),
        (as_xlsx(invoice_rows({"tax": "=G2*0.11"})), "cell H2"),
        (b"ref,name,item,price,tax\nA,Budi,Logo,1,500,\nB,Budi,Logo,900,", "more cells"),
        (invoice_file({"tax": "11%"}), "not an amount"),
        (invoice_file({"quantity": "1,5"}), "whole number"),
    ]:
        assert reason in obstacles(planned(tenant, content)), reason


def test_an_identifier_that_a_spreadsheet_damaged_is_refused(tenant):
    for column, value in [
        ("phone", "81234567890"),
        ("phone", 81234567890),
        ("phone", "6,28123E+12"),
        ("npwp", "1.23E+15"),
        ("npwp", "12345678901000"),
        ("npwp", 3201234567890120),
    ]:
        [error] = planned(tenant, as_xlsx([["name", column], ["Budi", value]]), "customers").errors
        assert (error["row"], error["column"]) == (2, f"B ({column})")
