from datetime import UTC, datetime, timedelta
from io import BytesIO

from pypdf import PdfReader

from tests.support.smtp import attachments, new_address
from tests.support.waiting import eventually


def text_of(pdf):
    return " ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages)


def attached_text(message):
    [pdf] = attachments(message).values()
    return text_of(pdf)


def test_from_invoice_to_receipt(sdk, customer, new_invoice, live_smtp, live_api, visitor, installation):
    draft = new_invoice(memo="Terima kasih")
    assert (draft["status"], draft["total"], draft["hostedInvoiceUrl"]) == ("draft", 250_000, None)

    invoice = sdk.invoices.finalize(draft["id"])
    link = invoice["hostedInvoiceUrl"]
    assert (invoice["status"], link) == ("open", f"{installation.url}/c/{draft['id']}")

    sent = sdk.invoices.send_email(invoice["id"])
    assert (sent["sent"], sent["to"]) == (True, customer["email"])
    [mail] = live_smtp.messages_to(customer["email"])
    assert link in mail.get_body(["plain"]).get_content()
    assert invoice["number"] in attached_text(mail)

    page = visitor.get(link)
    assert page.status_code == 200
    assert invoice["number"] in page.text
    assert "Rp250.000" in page.text
    signed_link = live_api.get(f"/v1/invoices/{invoice['id']}/pdf").headers["Location"]
    assert "Rp250.000" in text_of(visitor.get(signed_link).content)

    paid = sdk.invoices.pay(invoice["id"])
    assert (paid["status"], paid["amountPaid"], paid["amountDue"]) == ("paid", 250_000, 0)

    [summary] = sdk.receipts.list(source_type="invoice", customer_id=customer["id"])["data"]
    receipt = sdk.receipts.get(summary["id"])
    assert (receipt["sourceId"], receipt["total"], receipt["taxAmount"]) == (invoice["id"], 250_000, 24_775)
    assert receipt["number"] in visitor.get(receipt["hostedUrl"]).text
    _, receipt_mail = live_smtp.wait_for(customer["email"], 2)
    assert receipt["number"] in attached_text(receipt_mail)
    assert "Rp24.775" in attached_text(receipt_mail)
    assert eventually(lambda: sdk.receipts.get(receipt["id"])["emailedTo"]) == customer["email"]


def test_an_invoice_goes_to_the_address_given(sdk, customer, new_invoice, live_smtp):
    accountant = new_address()
    assert sdk.invoices.send_email(new_invoice(status="open")["id"], to=accountant)["to"] == accountant
    assert len(live_smtp.messages_to(accountant)) == 1
    assert live_smtp.messages_to(customer["email"]) == []


def test_a_voided_invoice_owes_nothing(sdk, new_invoice):
    lines = [{"description": "Konsultasi", "amount": 1_000_000}]
    invoice = new_invoice(status="open", lines=lines, discount=100_000, tax=99_000)
    assert invoice["amountDue"] == 999_000
    voided = sdk.invoices.void(invoice["id"])
    assert (voided["status"], voided["amountDue"]) == ("void", 0)


def test_beat_marks_an_invoice_past_due(sdk, new_invoice):
    now = datetime.now(UTC)
    later = new_invoice(status="open", due_at=(now + timedelta(days=1)).isoformat())
    soon = new_invoice(status="open", due_at=(now + timedelta(seconds=0.3)).isoformat())
    overdue = eventually(lambda: sdk.invoices.list(status="past_due")["data"])
    assert [invoice["id"] for invoice in overdue] == [soon["id"]]
    assert sdk.invoices.get(later["id"])["status"] == "open"
    [event] = sdk.events.list(type="plugipay.invoice.past_due.v1")["data"]
    assert event["data"]["object"]["id"] == soon["id"]


def test_the_ledger_and_events_record_a_payment(sdk, new_invoice):
    invoice = sdk.invoices.pay(new_invoice(status="open")["id"])

    balances = {row["code"]: row["balance"] for row in sdk.ledger.balances()}
    assert balances == {
        "gateway:manual": 250_000,
        "receivable": 0,
        "revenue": -225_225,
        "tax_payable": -24_775,
    }
    [revenue] = sdk.ledger.list(code="revenue")["data"]
    issue = sdk.ledger.list(tx_id=revenue["txId"])["data"]
    assert {entry["code"] for entry in issue} == {"receivable", "revenue", "tax_payable"}

    events = [event for event in sdk.events.list(order="asc")["data"] if ".invoice." in event["type"]]
    assert [event["type"].split(".")[2] for event in events] == ["created", "finalized", "paid"]
    assert sdk.events.get(events[-1]["id"])["data"]["object"] == invoice
