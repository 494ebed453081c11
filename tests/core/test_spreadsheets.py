from datetime import UTC, date, datetime

import pytest
from django.utils import timezone
from openpyxl.utils.escape import unescape

from plugipay.customers.models import Customer
from plugipay.spreadsheets import Column, Kind, api_csv_response, csv_response, walk, xlsx_response
from tests.support.spreadsheets import read_csv, read_workbook


def one(kind):
    return [Column("Value", kind, lambda row: row)]


def cells(kind, values):
    return read_workbook(xlsx_response("t", one(kind), values)).active["A"][1:]


def fields(kind, values, respond=csv_response, delimiter=",", **options):
    return [row[0] for row in read_csv(respond("t", one(kind), values, **options), delimiter)[1:]]


def test_text_stays_text():
    formulas = ["=1+1", "+62 812", "-2+3", "@SUM(A1)", "\t=1", "\r=1", " =1"]
    numbers = ["081234567890", "01.234.567.8-901.000", "3171234567890001", "1e5", "(021) 555", "12/10"]
    plain = ['PT "Maju" <Jaya> & Co; Tbk', "Ni Luh Désy 李 🙂", "Jl. Melati 5,\n- Blok A", "Rp5.000,-"]
    awkward = ["bell\x07 \x00\x0b\x1f\ufffe", "_x0041_", "#N/A"]
    everything = formulas + numbers + plain + awkward

    for kind in (Kind.TEXT, Kind.IDENTIFIER):
        read = cells(kind, everything)
        assert [(unescape(cell.value), cell.data_type) for cell in read] == [(t, "s") for t in everything]
        assert all(cell.quotePrefix for cell in read[: len(formulas)])
        assert fields(kind, plain + numbers) == plain + [f"'{text}" for text in numbers]
        assert fields(kind, plain + numbers, api_csv_response) == plain + numbers
        for respond in (csv_response, api_csv_response):
            assert [field[0] for field in fields(kind, formulas, respond)] == ["'"] * len(formulas)


def test_no_formula_appears_when_a_csv_is_opened_with_the_other_separator():
    calls = ["+SUM(A1)", "+SUM (A1)", "+app |'topic'!A0", "+'other book'!A1", f"+{'0+' * 200}SUM(A1)"]
    names = ["Budi;=1+1", "Budi\n@A1", *(f"Budi;{call}" for call in calls)]
    opened = read_csv(csv_response("t", [*one(Kind.TEXT)] * 2, names), ";")

    assert [field for row in opened for field in row if field.startswith(("=", "+", "@"))] == []


def test_amounts_are_exact():
    cases = [
        # The amount; then as XLSX, its format, and as CSV with a decimal comma.
        ((5_550_000, "IDR"), 5_550_000, "#,##0", "5550000"),
        ((-4_990, "USD"), -49.9, "#,##0.00", "-49,90"),
        ((1_005, "KWD"), 1.005, "#,##0.000", "1,005"),
        ((10**15 - 1, "USD"), 9_999_999_999_999.99, "#,##0.00", "9999999999999,99"),
        ((10**15, "IDR"), 10**15, "#,##0", "1000000000000000"),
        ((10**15 + 1, "IDR"), "1000000000000001", "@", "'1000000000000001"),
        ((10**18 + 1, "USD"), "10000000000000000.01", "@", "'10000000000000000,01"),
    ]
    amounts, values, formats, with_commas = map(list, zip(*cases, strict=True))

    read = cells(Kind.AMOUNT, amounts)
    assert ([cell.value for cell in read], [cell.number_format for cell in read]) == (values, formats)
    assert fields(Kind.AMOUNT, amounts, delimiter=";", decimal_comma=True) == with_commas
    assert fields(Kind.AMOUNT, amounts) == [figure.replace(",", ".") for figure in with_commas]
    assert fields(Kind.AMOUNT, amounts, api_csv_response) == [str(amount) for amount, _ in amounts]


def test_times_are_local_for_people_and_utc_for_programs():
    moment = datetime(2026, 5, 31, 17, 59, 59, 999_000, UTC)
    with timezone.override("Asia/Jakarta"):
        assert cells(Kind.TIME, [moment])[0].value.isoformat() == "2026-06-01T00:59:59"
        assert {cell.value.date() for cell in cells(Kind.DAY, [moment, date(2026, 6, 1)])} == {
            date(2026, 6, 1)
        }
        assert fields(Kind.TIME, [moment]) + fields(Kind.DAY, [moment]) == [
            "2026-06-01 00:59:59",
            "2026-06-01",
        ]
        assert fields(Kind.TIME, [moment], api_csv_response) == ["2026-05-31T17:59:59.999Z"]


@pytest.mark.parametrize(
    ("limit", "value", "rows", "sheets"),
    [
        ("SHEET_ROWS", 3, 0, [[]]),
        ("SHEET_ROWS", 3, 4, [[0, 1], [2, 3]]),
        ("SHEET_ROWS", 3, 5, [[0, 1], [2, 3], [4]]),
        ("SHEET_BYTES", 1, 2, [[0], [1]]),
    ],
)
def test_a_full_sheet_goes_on_in_the_next(monkeypatch, limit, value, rows, sheets):
    monkeypatch.setattr(f"plugipay.spreadsheets.xlsx_file.{limit}", value)
    book = read_workbook(xlsx_response("t", one(Kind.INTEGER), range(rows), title="In/out"))

    assert [[cell.value for cell in sheet["A"]] for sheet in book] == [["Value", *each] for each in sheets]
    assert book.sheetnames == ["In out", "In out 2", "In out 3"][: len(sheets)]


@pytest.mark.parametrize("respond", [api_csv_response, csv_response, xlsx_response])
def test_bytes_leave_before_the_rows_end(respond):
    rows = iter(range(200_000))

    assert next(iter(respond("t", one(Kind.INTEGER), rows)))
    assert next(rows) < 20_000


def test_a_walk_misses_and_repeats_nothing_while_rows_come_and_go(merchant, monkeypatch):
    monkeypatch.setattr("plugipay.spreadsheets.keyset.BATCH_SIZE", 2)
    ids, seen = sorted(merchant.customer()["id"] for _ in range(5)), []

    for customer in walk(Customer.within(merchant.tenant), by="-id"):
        seen.append(customer.id)
        customer.delete()
        merchant.customer()

    assert seen == ids[::-1]
