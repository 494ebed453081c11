from django.urls import reverse

from invoices.models import CreditNote, Payment
from plugipay.ledger.verification import find_discrepancies
from plugipay.mail.models import Message
from tests.dashboard.invoices.pages import priced, words
from tests.dashboard.invoices.test_page import url
from tests.dashboard.payments.scenes import paid_online
from tests.support.dashboard import filled, signed_in
from tests.support.worker import run_due_jobs


def payment(amount, day="2026-05-12"):
    return filled(amount=amount, paid_at=day, method="cash")


def test_a_part_payment_sent_twice_is_recorded_once_and_rules_out_a_void(merchant, owner):
    invoice, form = merchant.invoice(), payment("Rp 2.000.000,-")
    assert 'data-open="void"' in owner.get(url(invoice)).text

    for _ in range(2):
        page = owner.post(url(invoice, "pay"), form, follow=True)

    assert [each.amount for each in Payment.unscoped.all()] == [2_000_000]
    assert "Balance dueRp3.000.000 TotalRp5.000.000 Paid so farRp2.000.000" in words(page)
    assert ('data-open="void"' in page.text, 'value="3.000.000"' in page.text) == (False, True)
    assert "Rp3.000.000 left" in words(owner.get("/dashboard/invoices"))


def test_an_amount_is_read_back_and_a_bad_one_is_refused_beside_its_field(merchant, owner):
    invoice = merchant.invoice(currency="USD", lines=priced(10_000))
    for typed, reading in {
        "49,90": "$49.90, which leaves $50.10 to pay.",
        "100": "$100.00, which is all that is due.",
        "101": "more than the $100.00 that is due",
        "<i>": "“&lt;i&gt;” is not an amount",
    }.items():
        assert reading in owner.get(url(invoice, "reading"), {"amount": typed}).text
    for typed, cause in {
        "101": "at most the $100.00",
        "1.500": "could mean",
        "0": "above zero",
        "": "required",
    }.items():
        for action in ("pay", "credit"):
            page = owner.post(url(invoice, action), payment(typed) | {"reason": "Late"})
            assert cause in page.text.partition('amount_error">')[2].partition("</p>")[0]
    assert (Payment.unscoped.count(), CreditNote.unscoped.count()) == (0, 0)


def test_an_invoice_for_nothing_is_settled_without_an_amount(merchant, owner):
    page = owner.post(url(merchant.invoice(lines=priced(0)), "pay"), payment(""), follow=True)
    assert "its receipt is ready" in words(page)


def test_a_mistaken_payment_is_reversed_and_the_timeline_keeps_each_date(merchant, owner):
    invoice = merchant.invoice()
    owner.post(url(invoice, "pay"), payment("5000000"))
    mistake = f"/dashboard/payments/{Payment.unscoped.get().id}"
    assert "Reverse payment" in owner.get(mistake).text

    owner.post(f"{mistake}/reverse", filled())
    said = words(owner.post(url(invoice, "pay"), payment("5000000", "2026-05-20"), follow=True))

    assert "Payment of Rp5.000.000 reversed as a mistake" in said
    assert all(f"recorded {day} May 2026" in said for day in (12, 20))
    for page in (mistake, f"/dashboard/payments/{paid_online(merchant).id}"):
        assert "Reverse payment" not in owner.get(page).text
    assert find_discrepancies() == []


def test_a_credit_note_is_issued_once_sent_again_and_shown_everywhere(merchant, owner, mail_server):
    invoice, form = merchant.invoice(), filled(amount="1.000.000", reason="<b>Rusak</b>", email="on")
    owner.post(url(invoice, "pay"), payment("4.000.000"))
    for _ in range(2):
        owner.post(url(invoice, "credit"), form)
    note = CreditNote.unscoped.get()
    address = f"/dashboard/invoices/credit-notes/{note.id}"

    assert f'id="{note.id}_to_error"' in owner.post(f"{address}/send", filled(to="alice@")).text
    owner.post(f"{address}/send", filled(to="finance@buyer.example"))
    run_due_jobs("mail")

    [again] = mail_server.messages_to("finance@buyer.example")
    assert note.number in again["Subject"]
    said = words(signed_in(merchant, "read_only").get(address, follow=True))
    assert f"Credit note {note.number} took off Rp1.000.000 <b>Rusak</b>" in said
    assert f"Credit note {note.number} emailed to alice@buyer.example" in said
    assert "Nothing is left to pay" in said
    assert owner.get(f"{address}/document.pdf").content.startswith(b"%PDF")
    assert address in owner.get(f"/dashboard/mail/{Message.unscoped.filter(source_id=note.id)[0].id}").text
    assert f"Credit note {note.number} {invoice['number']}" in words(owner.get("/dashboard/reports/ledger"))
    assert owner.get("/dashboard").context["charted"].this_month.invoiced == 4_000_000
    saved = owner.get(reverse("dashboard:export-invoices"), {"format": "csv"}).getvalue().decode()
    assert ",5000000,4000000,1000000,0," in saved
