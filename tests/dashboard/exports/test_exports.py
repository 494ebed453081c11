import re
from datetime import UTC, datetime
from html import unescape

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.dashboard import signed_in
from tests.support.paying import simulate
from tests.support.spreadsheets import read_csv, read_workbook

LISTS = {name: f"/dashboard/{name}" for name in ("invoices", "receipts", "payments", "customers")}
LISTS["ledger"] = "/dashboard/reports/ledger"
LINES = [{"description": "Kopi Gayo", "quantity": 2, "unitAmount": 125_000}]
NPWP = "0012345678901000"


def records(client, name, **query):
    header, *rows = read_workbook(client.get(f"/dashboard/exports/{name}", query)).active.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def shown(record, expected):
    return {
        name: str(value) if isinstance(value, datetime) else value
        for name, value in record.items()
        if name in expected
    }


@time_machine.travel(datetime(2026, 5, 31, 18, 30, tzinfo=UTC), tick=False)
def test_each_export_holds_its_records(ppn_merchant):
    merchant, reader = ppn_merchant, signed_in(ppn_merchant, "read_only")
    customer = merchant.customer(name="=Désy", phone="+62812345678", taxId=NPWP)["id"]
    invoice = merchant.invoice(customerId=customer, lines=LINES, dueAt="2026-06-15")
    assert merchant.post(f"/invoices/{invoice['id']}/pay", {"method": "cash", "reference": "12.50"}).ok
    merchant.patch(f"/customers/{customer}", {"name": "Renamed"})
    paid = {"Currency": "IDR", "Date paid": "2026-06-01 01:30:00"}
    printed = {"Customer": "=Désy", "NPWP or tax ID": NPWP, "Before tax": 225_225, "Tax": 24_775, **paid}
    how = {"Payment method": "Cash", "Reference": "12.50"}
    expected = {
        "invoices": {**printed, "Status": "Paid", "Amount due": 0, "Due date": "2026-06-15 00:00:00"},
        "receipts": {**printed, **how, "Invoice": invoice["number"], "Total": 250_000, "Date voided": None},
        "payments": {**paid, **how, "For": invoice["number"], "Amount": 250_000, "Status": "Received"},
        "customers": {"Name": "Renamed", "Phone": "+62812345678", "NPWP or tax ID": NPWP},
    }

    for name, cells in expected.items():
        assert [shown(record, cells) for record in records(reader, name)] == [cells]

    entries = [(row["Account code"], row["Debit"], row["Credit"]) for row in records(reader, "ledger")]
    assert entries == [
        ("receivable", 250_000, None),
        ("revenue", None, 225_225),
        ("tax_payable", None, 24_775),
        ("gateway:manual", 250_000, None),
        ("receivable", None, 250_000),
    ]

    merchant.invoice("draft", customerId=customer, lines=LINES)
    draft = {"Customer": "Renamed", "Tax": 24_775, "Date of issue": None}
    assert shown(records(reader, "invoices")[0], draft) == draft


def test_a_guests_payment_has_empty_cells(merchant, owner):
    session = merchant.post("/checkout-sessions", {"amount": 4_990, "currency": "USD"}).ok
    simulate(merchant, session["id"])

    (payment,), (receipt,) = records(owner, "payments"), records(owner, "receipts")

    assert (payment["Customer"], payment["For"], payment["Amount"]) == (None, "Payment link", 49.9)
    assert (receipt["Customer"], receipt["Invoice"], receipt["Total"]) == (None, None, 49.9)


@pytest.mark.parametrize("name", LISTS)
def test_the_menu_exports_what_the_list_is_filtered_to(merchant, owner, name):
    wanted, _other = (
        merchant.invoice("paid", customerId=merchant.customer(name=who)["id"]) for who in ("Sari", "Budi")
    )
    search = wanted["number"] if name == "ledger" else "Sari"
    with CaptureQueriesContext(connection) as for_some:
        filtered = records(owner, name, q=search)
    queries = len(for_some)

    listed = owner.get(LISTS[name], {"q": search}).content.decode()
    xlsx, semicolons, commas = (
        owner.get(unescape(link)) for link in re.findall(r'"(/dashboard/exports/[^"]+)', listed)
    )

    rows = read_csv(commas)
    assert rows == read_csv(semicolons, ";")
    assert len(rows) - 1 == read_workbook(xlsx).active.max_row - 1 == len(filtered) > 0
    assert all(search in row for row in rows[1:])
    with CaptureQueriesContext(connection) as for_all:
        assert len(records(owner, name)) == 2 * len(filtered)
    assert len(for_all) <= queries


def test_headers_and_labels_follow_the_users_language(merchant):
    merchant.invoice("paid", currency="USD", lines=[{**LINES[0], "unitAmount": 2_495}])
    client = signed_in(merchant, locale="id")
    invoices, payments = (
        client.get(f"/dashboard/exports/{name}?format=csv-semicolons") for name in ("invoices", "payments")
    )

    assert "faktur-toko-kopi-senja-mode-uji-" in invoices["Content-Disposition"]
    assert re.match(r"\ufeffNomor;Status;Pelanggan;.*\n.*;Lunas;.*;USD;49,90;", invoices.getvalue().decode())
    assert read_csv(payments, ";")[1][1] == "Diterima"


def test_a_bad_filter_or_format_gives_no_file(owner):
    for name in LISTS.keys() - {"customers"}:
        shown_instead = owner.get(f"/dashboard/exports/{name}?start=2026-02-02&end=2026-02-01", follow=True)
        assert b"The last day cannot be before the first." in shown_instead.content
    assert owner.get("/dashboard/exports/invoices?format=pdf").status_code == 400
