from decimal import Decimal

from django.test import Client

from plugipay.ledger.verification import find_discrepancies
from plugipay.mail.models import Message
from plugipay.workspaces.models import Workspace
from receipts.models import Receipt
from receipts.selectors import receipt_for_source
from tests.dashboard.invoices.pages import listed, priced, words
from tests.support.dashboard import filled, signed_in
from tests.support.files import pdf_text
from tests.support.paying import simulate, start_paying

LIST = "/dashboard/receipts"


def figures(receipt):
    return {
        name: value for name, value in receipt.snapshot.items() if name not in ("id", "number", "issued_at")
    }


def test_search_finds_a_receipt_by_its_invoice_too(merchant, owner):
    assert "No receipts yet" in words(owner.get(LIST))
    merchant.invoice()
    first = merchant.receipt(lines=priced(250_000))
    merchant.receipt(customerId=merchant.customer(name="Budi")["id"])
    invoice_number = merchant.get(f"/invoices/{first['sourceId']}").ok["number"]
    expected = {
        "": [2, 1],
        first["number"]: [1],
        invoice_number: [1],
        "2": [2],
        "Rp250.000": [1],
        "budi": [2],
    }
    assert {text: listed(owner.get(LIST, {"q": text})) for text in expected} == expected


def test_a_receipt_is_sent_again_to_any_address(merchant, owner):
    page = f"{LIST}/{merchant.receipt()['id']}"
    assert 'id="id_to_error"' in owner.post(f"{page}/send", {"to": "books"}).text
    sent = owner.post(f"{page}/send", filled(to="books@buyer.example"), follow=True)
    assert "waiting to be emailed to books@buyer.example" in words(sent)


def test_a_reissue_has_todays_details_and_the_same_figures(ppn_merchant):
    merchant, owner = ppn_merchant, signed_in(ppn_merchant)
    old = merchant.receipt(lines=priced(260_000), discount=10_000)
    balances = merchant.balances()
    Workspace.objects.update(name="Kopi Fajar", tax_rate=Decimal("0.12"))
    merchant.patch(f"/customers/{old['customerId']}", {"name": "PT Alice", "email": "pt@buyer.example"})

    first, again = (owner.post(f"{LIST}/{old['id']}/reissue", {"email": "on"}) for _ in range(2))
    new = merchant.get(f"/invoices/{old['sourceId']}/receipt").ok
    assert first.url == again.url == f"{LIST}/{new['id']}"
    assert (new["merchant"]["name"], new["customer"]["name"]) == ("Kopi Fajar", "PT Alice")
    assert (new["taxAmount"], new["template"]["taxRate"]) == (24_775, 0.11)
    for name in ("lineItems", "discount", "total", "paidAt", "method", "adapter"):
        assert new[name] == old[name]
    assert Message.unscoped.get(source_id=new["id"]).to == "pt@buyer.example"
    assert (merchant.balances(), find_discrepancies()) == (balances, [])

    assert (listed(owner.get(LIST)), listed(owner.get(LIST, {"status": "void"}))) == ([2], [1])
    assert f"Receipt {new['number']} replaces it" in words(owner.get(f"{LIST}/{old['id']}"))
    assert "no longer proof of payment" in Client().get(f"/r/{old['id']}").text
    printed = pdf_text(owner.get(f"{LIST}/{old['id']}/document.pdf").content)
    assert ("no longer proof of payment" in printed, "Toko Kopi Senja" in printed) == (True, True)


def test_a_checkouts_receipt_is_reissued_from_its_snapshot(merchant, owner):
    sale = {"amount": 250_000, "currency": "IDR", "metadata": {"cashierName": "Sari"}}
    session = merchant.post("/checkout-sessions", sale).ok
    start_paying(merchant, session)
    simulate(merchant, session["id"])
    old = receipt_for_source(merchant.tenant, session["id"])
    page = owner.post(f"{LIST}/{old.id}/reissue", {"email": "on"}, follow=True)
    new = receipt_for_source(merchant.tenant, session["id"])
    assert (new.sequence, new.adapter, figures(new)) == (2, "sandbox", figures(old))
    assert (new.number in words(page), listed(owner.get(LIST))) == (True, [2])
    assert (Receipt.unscoped.count(), find_discrepancies()) == (2, [])
