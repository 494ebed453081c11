import io

from pypdf import PdfReader

from invoices.models import Invoice
from plugipay.customers.models import Customer
from plugipay.documents.downloads import pdf_response
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.verification import find_discrepancies
from receivables.statements import requested_statement
from tests.support.books import at, keep_books
from tests.support.files import pdf_text
from tests.support.smtp import attachments


def test_months_follow_on_and_agree_with_the_ledger(ppn_merchant):
    merchant = keep_books(ppn_merchant)
    path = f"/customers/{Customer.unscoped.get().id}/statement"
    with at("2026-03-20T09:00"):
        invoice = merchant.invoice(customerId=Customer.unscoped.get().id)
        assert merchant.post(f"/invoices/{invoice['id']}/payments", {"amount": 700, "reference": "BCA 1"}).ok
        [payment] = merchant.get(f"/invoices/{invoice['id']}/payments").ok
        assert merchant.post(f"/invoices/{invoice['id']}/payments/{payment['id']}/reverse").ok
        note = merchant.post(f"/invoices/{invoice['id']}/credit-notes", {"amount": 1000, "reason": "Late"}).ok
        someone_else = merchant.invoice()
    months = [
        merchant.get(f"{path}?currency=idr&from=2026-{month}-01&to=2026-{month}-{last}").ok
        for month, last in (("01", 31), ("02", 28), ("03", 31))
    ]
    assert [(m["openingBalance"], m["closingBalance"], m["creditHeld"]) for m in months] == [
        (0, 1_957_000, 0),
        (1_957_000, 0, 333_000),
        (0, 4_999_000, 33_000),
    ]
    assert [(each["type"], each["amount"]) for each in months[1]["movements"]] == [
        ("payment", -1_110_000),
        ("void", -222_000),
        ("write_off", -555_000),
        ("write_off", -70_000),
        ("invoice", 333_000),
        ("payment", -333_000),
    ]
    assert [(each["type"], each["balance"], each["reference"]) for each in months[2]["movements"]] == [
        ("write_off_reversal", 555_000, None),
        ("payment", 0, None),
        ("invoice", 5_000_000, None),
        ("payment", 4_999_300, "BCA 1"),
        ("payment_reversal", 5_000_000, None),
        ("credit_note", 4_999_000, note["number"]),
    ]
    books = merchant.balances()
    assert books["receivable"] == months[2]["closingBalance"] + someone_else["total"]
    assert books["customer_credit"] == -months[2]["creditHeld"]
    assert merchant.get(f"{path}?currency=USD&to=2026-01-31").ok["closingBalance"] == 5_489

    assert find_discrepancies() == []
    LedgerEntry.unscoped.filter(kind="void").update(kind="other")
    assert ["no statement can show" in problem for problem in find_discrepancies()] == [True]


def test_a_number_may_hold_spaces_and_slashes(merchant):
    draft = merchant.invoice("draft")
    Invoice.unscoped.update(number="INV 001/XII/2026 payment")
    path = f"/invoices/{draft['id']}"
    assert merchant.post(f"{path}/finalize").ok
    assert merchant.post(f"{path}/payments", {"amount": 700, "reference": "BCA 1"}).ok
    note = merchant.post(f"{path}/credit-notes", {"amount": 1000, "reason": "Late"}).ok

    statement = f"/customers/{draft['customerId']}/statement"
    movements = merchant.get(statement).ok["movements"]

    assert [(each["type"], each["invoiceNumber"], each["reference"]) for each in movements] == [
        ("invoice", "INV 001/XII/2026 payment", None),
        ("payment", "INV 001/XII/2026 payment", "BCA 1"),
        ("credit_note", "INV 001/XII/2026 payment", note["number"]),
    ]
    assert "INV 001/XII/2026" in pdf_text(merchant.get(f"{statement}.pdf").content)


def test_a_bad_period_is_refused_by_name(merchant, monkeypatch):
    path = f"/customers/{merchant.invoice('paid')['customerId']}/statement"
    monkeypatch.setattr("receivables.statements.MAX_MOVEMENTS", 1)
    for query, field in [
        ("from=2026-02-02&to=2026-02-01", "to"),
        ("from=01/02/2026", "from"),
        ("to=2026-02-01T10:00:00Z", "to"),
        ("to=9999-12-31", "to"),
        ("currency=RP", "currency"),
        ("", "from"),
    ]:
        answer = merchant.get(f"{path}?{query}")
        assert (answer.status, answer.error["field"]) == (400, field), query
    unreachable = merchant.customer(email=None)["id"]
    assert merchant.post(f"/customers/{unreachable}/statement/email").refusal == (409, "no_recipient")


def test_it_is_emailed_with_its_pdf(merchant, mail_server):
    with at("2026-03-02T09:00"):
        invoice = merchant.invoice()
    body = {"to": "finance@buyer.example", "period": {"from": "2026-03-01", "to": "2026-03-31"}}
    assert merchant.post(f"/customers/{invoice['customerId']}/statement/email", body).ok["sent"]
    [mail] = mail_server.messages_to("finance@buyer.example")
    assert invoice["hostedInvoiceUrl"] in mail.get_body("plain").get_content()
    printed = pdf_text(attachments(mail)["SOA-IDR-20260301-20260331.pdf"])
    assert invoice["number"] in printed
    assert "Closing balance Rp5.000.000" in printed


def test_a_long_one_repeats_its_header_in_the_customers_language(merchant):
    merchant.invoice(customerId=merchant.customer(locale="id")["id"])
    statement = requested_statement(Customer.unscoped.get())
    rows = [statement.movements[0].model_copy(update={"reference": f"<b>{n}</b>"}) for n in range(24)]
    content = pdf_response(statement.model_copy(update={"movements": rows})).content
    first, second = (page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    assert "Tanggal" in first
    assert "Tanggal" in second
    assert ("Terbilang" in first, "Terbilang" in second) == (False, True)
    assert all(f"<b>{n}</b>" in first + second for n in range(24))
