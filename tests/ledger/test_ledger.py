import pytest

from invoices.models import Invoice
from plugipay.core import times
from plugipay.ledger.services.post import post


def test_entries_and_their_filters(merchant):
    invoice = merchant.invoice("paid", tax=550_000)
    merchant.invoice(currency="USD")

    entries = merchant.get(f"/ledger?order=asc&sourceType=invoice&sourceId={invoice['id']}").data

    assert [(entry["direction"], entry["code"], entry["amount"]) for entry in entries] == [
        ("debit", "receivable", 5_550_000),
        ("credit", "revenue", 5_000_000),
        ("credit", "tax_payable", 550_000),
        ("debit", "gateway:manual", 5_550_000),
        ("credit", "receivable", 5_550_000),
    ]
    assert merchant.get(f"/ledger?order=asc&txId={entries[0]['txId']}").data == entries[:3]
    assert merchant.get("/ledger?code=gateway:manual").data == [entries[3]]


def test_balances_are_never_summed_across_currencies(merchant):
    merchant.invoice("paid")
    merchant.invoice(currency="USD")

    receivable = [row for row in merchant.get("/ledger/balances").data if row["code"] == "receivable"]

    assert [(row["currency"], row["credits"], row["balance"]) for row in receivable] == [
        ("IDR", 5_000_000, 0),
        ("USD", 0, 5_000_000),
    ]


def test_an_unbalanced_transaction_is_not_written(merchant):
    source = {"source_type": "invoice", "source_id": "inv_1", "memo": "", "at": times.now()}
    with pytest.raises(ValueError, match="Unbalanced"):
        post(merchant.tenant, debit={"receivable": 2}, credit={"revenue": 1}, currency="IDR", **source)


def test_a_query_cannot_forget_its_tenant():
    with pytest.raises(AttributeError):
        Invoice.objects.all()
