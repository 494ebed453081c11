from datetime import datetime
from urllib.parse import quote

import pytest
import time_machine

from plugipay.mail.models import Message
from tests.support.files import image_bytes, pdf_text, upload
from tests.support.worker import run_due_jobs

COFFEE = [
    {"description": "Latte", "quantity": 2, "unitAmount": 90_000},
    {"description": "Croissant", "quantity": 1, "unitAmount": 70_000},
]


@pytest.mark.parametrize(
    ("fields", "subtotal", "tax"),
    [
        ({}, 225_225, 24_775),
        ({"tax": 27_500}, 250_000, 27_500),
        ({"discount": 28_000}, 200_000, 22_000),
        ({"tax": 1_000, "discount": 250_600}, 0, 400),
        ({"taxExempt": True}, 250_000, 0),
        ({"currency": "USD"}, 250_000, 0),
    ],
)
def test_the_receipt_and_the_ledger_use_the_contained_tax(ppn_merchant, fields, subtotal, tax):
    receipt = ppn_merchant.receipt(lines=COFFEE, **fields)

    assert (receipt["subtotal"], receipt["taxAmount"], receipt["total"]) == (subtotal, tax, subtotal + tax)
    assert receipt["template"]["showTax"] is (tax > 0)
    assert ppn_merchant.balances(receipt["currency"]).get("tax_payable", 0) == -tax


def test_tax_is_fixed_at_issue_and_not_at_payment(merchant):
    invoice = merchant.invoice(lines=COFFEE)
    merchant.patch("/checkout/settings", {"receiptTemplate": {"showTax": True}})
    merchant.post(f"/invoices/{invoice['id']}/pay")

    assert merchant.get(f"/invoices/{invoice['id']}/receipt").data["taxAmount"] == 0
    assert merchant.receipt(lines=COFFEE)["taxAmount"] == 24_775


def test_a_receipt_is_a_frozen_snapshot(merchant, client):
    logo = upload(merchant, image_bytes()).ok["url"]
    merchant.patch("/checkout/settings", {"brandLogoUrl": logo, "receiptTemplate": {"cashierLabel": "Budi"}})
    with time_machine.travel("2026-05-12T10:42:00Z"):
        receipt = merchant.receipt(lines=COFFEE)
    path = f"/receipts/{receipt['receiptId']}"
    printed = merchant.get(f"{path}/receipt.html").content

    changes = {"brandName": "New", "brandLogoUrl": None, "receiptTemplate": {"cashierLabel": "Sari"}}
    merchant.patch("/checkout/settings", changes)
    merchant.patch(f"/customers/{receipt['customerId']}", {"name": "Renamed"})

    assert merchant.get(path).data == receipt
    assert merchant.get(f"{path}/receipt.html").content == printed
    assert (receipt["number"], receipt["status"], receipt["adapter"]) == (
        "PLGP-RCPT-2026-05-0001",
        "paid",
        "manual",
    )
    assert receipt["lineItems"][0] == {"name": "Latte", "qty": 2, "unitPrice": 90_000, "subtotal": 180_000}
    assert receipt["template"]["cashierLabel"] == "Budi"
    assert client.get(receipt["merchant"]["logoUrl"]).status_code == 200


def test_every_format_and_the_public_page(merchant, client):
    receipt = merchant.receipt()
    path = f"/receipts/{receipt['id']}"

    assert receipt["number"] in pdf_text(merchant.get(f"{path}/receipt.pdf").content)
    assert receipt["number"].encode() in merchant.get(f"{path}/receipt.escpos?width=58").content
    page = client.get(f"/r/{receipt['id']}")
    assert (receipt["number"] in page.content.decode(), page["Referrer-Policy"]) == (True, "no-referrer")
    assert client.get(f"/r/{receipt['id']}/receipt.pdf")["Content-Type"] == "application/pdf"


def test_list_filters_are_inclusive_and_take_each_form_of_time(merchant):
    with time_machine.travel("2026-05-01T00:00:00Z"):
        older = merchant.receipt()
    newer = merchant.receipt()
    milliseconds = round(datetime.fromisoformat(older["issuedAt"]).timestamp() * 1000)

    def found(query):
        return [receipt["id"] for receipt in merchant.get(f"/receipts?{query}").ok]

    assert found("sourceType=invoice") == [newer["id"], older["id"]]
    assert found("sourceType=checkout_session") == []
    assert (
        found(f"sourceId={newer['sourceId']}") == found(f"issuedAfter={newer['issuedAt']}") == [newer["id"]]
    )
    assert found(f"customerId={older['customerId']}") == [older["id"]]
    with_offset = "2026-05-01T07:01:00+07:00"
    for bound in (older["issuedAt"], milliseconds, milliseconds // 1000 + 1, with_offset, quote(with_offset)):
        assert found(f"issuedBefore={bound}") == [older["id"]]
    assert found(f"issuedBefore={milliseconds - 1}") == []


def test_a_receipt_is_emailed_by_itself_and_remembers_its_last_send(merchant):
    path = f"/receipts/{merchant.receipt()['id']}"
    run_due_jobs("mail")
    assert merchant.get(path).data["emailedTo"] == "alice@buyer.example"

    assert merchant.post(f"{path}/email", {"to": "books@buyer.example"}).data["to"] == "books@buyer.example"

    assert merchant.get("/receipts").data[0]["emailedTo"] == "books@buyer.example"
    assert merchant.event_types().count("receipt.sent") == 2


def test_auto_send_can_be_switched_off(merchant):
    merchant.patch("/checkout/settings", {"receiptTemplate": {"autoSend": False}})

    merchant.receipt()

    assert not Message.unscoped.exists()


def test_a_customer_with_no_address_can_be_sent_the_receipt_once_they_have_one(merchant):
    receipt = merchant.receipt(customerId=merchant.customer(email=None)["id"])
    assert merchant.post(f"/receipts/{receipt['id']}/email").refusal == (409, "no_recipient")

    merchant.patch(f"/customers/{receipt['customerId']}", {"email": "late@buyer.example"})

    assert merchant.post(f"/receipts/{receipt['id']}/email").data["to"] == "late@buyer.example"


def test_an_unpaid_invoice_has_no_receipt(merchant):
    assert merchant.get(f"/invoices/{merchant.invoice()['id']}/receipt").refusal == (404, "not_found")
