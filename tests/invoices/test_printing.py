"""The same invoice, wherever it is shown."""

import re

import pytest
from django.test import Client
from django.utils.html import strip_tags

from receipts.models import Receipt
from tests.dashboard.exports.test_exports import records
from tests.support.dashboard import signed_in
from tests.support.files import pdf_text
from tests.support.merchant import LINE


def test_an_invoice_of_nothing_is_nowhere_unpaid(merchant):
    invoice, owner = merchant.invoice(lines=[{**LINE, "unitAmount": 0}]), signed_in(merchant, locale="id")
    path = f"/invoices/{invoice['id']}"
    portal = merchant.post("/portal-sessions", {"customerId": invoice["customerId"]}).ok["url"]

    for shown in (
        Client().get(invoice["hostedInvoiceUrl"]).text,
        Client().get(f"{portal}/invoices").text,
        pdf_text(merchant.get(f"{path}/invoice.pdf").content),
        merchant.get(f"{path}/invoice.escpos").content.decode(),
    ):
        assert "nothing due" in shown.lower()
        assert "unpaid" not in shown.lower()
    for page in ("/dashboard/invoices", f"/dashboard{path}"):
        assert "Tidak ada tagihan</span>" in owner.get(page).text
    assert records(owner, "invoices")[0]["Status"] == "Tidak ada tagihan"


def test_80_mm_paper_takes_42_columns_on_request(merchant):
    invoice, owner = merchant.invoice("paid"), signed_in(merchant)
    path = f"/invoices/{invoice['id']}"
    receipt = f"/receipts/{merchant.get(f'{path}/receipt').ok['id']}"

    for document, file in ((path, "invoice"), (receipt, "receipt")):
        printed = merchant.get(f"{document}/{file}.escpos?columns=42").content
        assert b"\n" + b"-" * 42 + b"\n" in printed
        assert f"/dashboard{document}/80mm-42.escpos" in owner.get(f"/dashboard{document}").text
        assert owner.get(f"/dashboard{document}/80mm-42.escpos").content == printed
    for query in ("width=58&columns=42", "columns=32", "columns=40"):
        assert merchant.get(f"{path}/invoice.escpos?{query}").error["field"] == "columns"


def paid_with(merchant, **figures):
    """The invoice's path, and its receipt."""
    path = f"/invoices/{merchant.invoice('paid', lines=[{**LINE, 'unitAmount': 1_000_000}], **figures)['id']}"
    return path, merchant.get(f"{path}/receipt").ok


def printouts(merchant, path, receipt):
    for file in (f"{path}/invoice", f"/receipts/{receipt['id']}/receipt"):
        yield pdf_text(merchant.get(f"{file}.pdf").content)
        yield " ".join(re.sub(r"\x1bE.", "", merchant.get(f"{file}.escpos").content.decode()).split())
    for url in (merchant.get(path).ok["hostedInvoiceUrl"], receipt["hostedUrl"]):
        yield " ".join(strip_tags(Client().get(url).text.replace("<", " <")).split())


def test_a_discount_above_the_subtotal_prints_the_tax_that_is_booked(ppn_merchant):
    path, receipt = paid_with(ppn_merchant, discount=1_050_000, tax=110_000)
    assert (receipt["discount"], receipt["taxAmount"], receipt["total"]) == (1_000_000, 60_000, 60_000)
    assert ppn_merchant.balances()["tax_payable"] == -60_000
    # As the first release stored it.
    Receipt.unscoped.update(
        snapshot=Receipt.unscoped.get().snapshot | {"discount": 1_050_000, "added_tax": 110_000}
    )

    for shown in printouts(ppn_merchant, path, receipt):
        assert "Subtotal Rp1.000.000 Discount -Rp1.000.000 PPN Rp60.000 Total Rp60.000" in shown


@pytest.mark.parametrize(
    ("figures", "rate", "label"),
    [
        ({"tax": 120_000}, 0.12, "PPN 12% Rp120.000"),
        ({"tax": 120_000, "discount": 50_000}, 0.126316, "PPN Rp120.000"),
        ({"tax": 120_000, "discount": 999_999}, 0, "PPN Rp120.000"),
    ],
)
def test_a_flat_tax_has_its_own_rate(ppn_merchant, figures, rate, label):
    path, receipt = paid_with(ppn_merchant, **figures)

    assert receipt["template"]["taxRate"] == rate
    for shown in printouts(ppn_merchant, path, receipt):
        assert label in shown
