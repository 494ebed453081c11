"""Files that look sound, and would give a wrong invoice or customer if taken at their word."""

from datetime import date
from io import BytesIO

import pytest
from openpyxl import load_workbook

from tests.imports.files import as_xlsx, invoice_file, invoice_rows, planned
from tests.imports.test_reading import drafts, obstacles


@pytest.fixture
def tenant(merchant):
    return merchant.tenant


def with_column(header, value):
    return f"ref;nama;uraian;harga;{header}\nA;Budi;Logo;100.000;{value}".encode()


def test_a_header_that_resembles_a_field_is_asked_about(tenant):
    for header, field in [
        ("Qty (pcs)", "quantity"),
        ("Vol.", "quantity"),
        ("PPN 11%", "tax"),
        ("Tgl. J. Tempo", "due_date"),
        ("Curr", "currency"),
    ]:
        assert list(planned(tenant, with_column(header, 5)).questions) == [f"columns.{field}"]
        assert planned(tenant, with_column(header, 5), columns={field: None}).is_sound
    for header in ("Tax ID", "No. Faktur Pajak", "Amount due", "Satuan"):
        assert planned(tenant, with_column(header, 5)).is_sound, header


def test_a_discount_is_not_dropped(tenant):
    for typed in ("10.000", "5%"):
        assert "Take “Diskon” off" in obstacles(planned(tenant, with_column("Diskon", typed)))
    for typed in ("", "-", "0,00"):
        assert planned(tenant, with_column("Diskon", typed)).is_sound


def test_a_tax_rate_is_not_taken_for_rupiah(tenant):
    for typed in ("11", "12,00"):
        assert "looks like a rate" in obstacles(planned(tenant, with_column("PPN", typed)))
    for typed, tax in [("Rp11", 11), ("11.000", 11_000)]:
        assert drafts(planned(tenant, with_column("PPN", typed)))[0].tax == tax


def test_a_price_is_not_read_against_its_format_or_header(tenant):
    def plan(number_format, currency):
        rows = invoice_rows({"unit_amount": 150, "currency": currency})
        workbook, saved = load_workbook(BytesIO(as_xlsx(rows))), BytesIO()
        workbook.active["G2"].number_format = number_format
        workbook.save(saved)
        return planned(tenant, saved.getvalue())

    for dollars in ('"$"#,##0.00', "[$$-409]#,##0.00", "[$USD] #,##0"):
        assert "not an amount in IDR" in obstacles(plan(dollars, ""))
        assert drafts(plan(dollars, "USD"))[0].lines[0].unit_amount == 15_000
    for rupiah in ("_-[$Rp-421]* #,##0_-", '"Rp"#,##0.00', "[$IDR] #,##0", "[$-421]#,##0"):
        assert drafts(plan(rupiah, ""))[0].lines[0].unit_amount == 150
    assert "shows “150.000” but holds 150" in obstacles(plan("0.000", ""))
    in_header = planned(tenant, with_column("Harga (USD)", 1500), columns={"unit_amount": "E"})
    assert "Add a currency column" in obstacles(in_header)


def test_dates_that_a_spreadsheet_half_converted_are_refused(tenant):
    def plan(*days):
        return planned(tenant, as_xlsx(invoice_rows(*({"due_date": day} for day in days))))

    assert "2026-05-08 may be swapped" in obstacles(plan(date(2026, 5, 8), "17/08/2026"))
    assert plan(date(2026, 5, 8), date(2026, 5, 20), "17/08/2026").is_sound
    assert plan(date(2026, 5, 8), "17 Agustus 2026").is_sound


def test_an_unquoted_comma_is_caught_when_it_shifts_every_row_alike(tenant):
    for price in ("150,000", "Rp 150,000", "49,90"):
        content = f"ref,name,item,price,tax\nA,Budi,Logo,{price},\nB,Budi,Logo,{price},"
        assert "more cells" in obstacles(planned(tenant, content.encode())), price
    assert drafts(planned(tenant, b"ref,name,item,price,tax\nA,Budi,Logo,5000,550,"))[0].tax == 550


def test_the_accounting_formats_zero_is_no_tax(tenant):
    for typed in (" Rp-   ", "Rp      -", "-"):
        assert drafts(planned(tenant, invoice_file({"tax": typed})))[0].tax == 0


def test_a_row_of_totals_is_no_customer_and_no_line(tenant):
    content = b"Nama;Email;Piutang\nTotal Buah;;5\nTotal;t@example.com;5\nTOTAL;;10\nJumlah pelanggan: 2;;"
    plan = planned(tenant, content, "customers")
    assert {new.details.get("email") or new.details["name"] for new in plan.customers} == {
        "Total Buah",
        "t@example.com",
    }
    assert [note["row"] for note in plan.notes] == [None, 4, 5]

    start = b"ref;nama;uraian;harga\nA;Budi;Logo;1000\n"
    for footer in (b"Total;;;1000", b";;Grand Total;1000"):
        assert [len(draft.lines) for draft in drafts(planned(tenant, start + footer))] == [1]
    assert "billed twice" in obstacles(planned(tenant, start + b"A;;Subtotal;1000"))
    assert len(drafts(planned(tenant, start + b"B;Sari;Total tagihan;1000"))) == 2


def test_a_row_of_totals_may_have_dashes_for_its_empty_cells(tenant):
    plan = planned(tenant, b"Nama;Email;Telp\nBudi;-;-\nTotal;-;-", "customers")
    assert [new.details for new in plan.customers] == [{"name": "Budi"}]


@pytest.mark.parametrize(
    "footer",
    [
        "Dicetak oleh Admin;;",
        "DICETAK PADA 17/08/2026 10:15",
        "Dicetak oleh: Admin;;17/08/2026",
        "Dicetak: 17 Agustus 2026;;",
        "Tgl. cetak 17/08/2026;;",
        "Halaman 1 dari 2;;",
        "Printed by admin@example.com;;",
        "Printed by:;admin@example.com;",
        ";;Generated on 17 August 2026",
        "Page 1 of 2;;",
    ],
)
def test_a_reports_footer_is_no_customer(tenant, footer):
    content = f"Nama;Email;Telp\nBudi;;\n{footer}\nSari;;\n{footer}".encode()

    plan = planned(tenant, content, "customers")

    assert (plan.errors, [new.details["name"] for new in plan.customers]) == ([], ["Budi", "Sari"])
    assert [(note["row"], "footer" in note["message"]) for note in plan.notes] == [(3, True), (5, True)]


def test_a_customer_whose_name_resembles_a_footer_is_kept(tenant):
    rows = [
        "Printed by Ana;ana@example.com;",
        "Printed by Us;;0812-3456-7890",
        "Printed Onesies;;",
        "Page 1;;",
    ]

    plan = planned(tenant, "\n".join(["Nama;Email;Telp", *rows]).encode(), "customers")

    assert [new.details["name"] for new in plan.customers] == [row.partition(";")[0] for row in rows]


def test_a_missing_header_loses_no_row_or_column_unseen(tenant):
    content = b"Budi;budi@example.com\nSari;sari@example.com"
    assert "no header" in obstacles(planned(tenant, content, "customers", columns={"name": "A"}))
    two_rows = b"Nama;Kontak;;\n;Email;Telp;\nBudi;budi@example.com;0812345678;"
    [note] = planned(tenant, two_rows, "customers").notes
    assert note["message"] == "These columns are not imported: A."


def test_a_quantity_that_a_spreadsheet_took_for_decimals_is_refused(tenant):
    workbook, saved = load_workbook(BytesIO(as_xlsx(invoice_rows({"quantity": 2})))), BytesIO()
    workbook.active["F2"].number_format = "0.000"
    workbook.save(saved)
    assert "shows “2.000” but holds 2" in obstacles(planned(tenant, saved.getvalue()))
