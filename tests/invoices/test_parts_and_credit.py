import pytest

from dashboard.payments.labels import claim_warning
from invoices.selectors import find_invoice_document
from payments.selectors import claims_to_review
from payments.services.review import confirm_transfer
from plugipay.documents.rendering.email import render_email
from plugipay.documents.rendering.escpos import render_escpos
from plugipay.ledger.verification import find_discrepancies
from plugipay.workspaces.tenancy import SYSTEM
from receipts.selectors import receipt_document
from receipts.services.reissue import reissue_receipt
from tests.dashboard.payments.scenes import claimed
from tests.support.files import pdf_text
from tests.support.merchant import LINE
from tests.support.paying import simulate, start_paying
from tests.support.smtp import attachments
from tests.support.worker import run_due_jobs


@pytest.fixture
def path(merchant):
    yield f"/invoices/{merchant.invoice(tax=550_000)['id']}"
    assert find_discrepancies() == []


def test_the_hosted_page_asks_for_the_remainder_and_the_receipt_lists_every_payment(merchant, path):
    invoice = merchant.get(path).data
    outdated = start_paying(merchant, invoice)
    first = {"amount": 2_000_000, "paidAt": "2026-01-05", "method": "cash", "reference": "DP"}
    part_paid = merchant.post(f"{path}/payments", first).data
    assert (part_paid["status"], part_paid["amountDue"], merchant.get("/receipts").data) == (
        "open",
        3_550_000,
        [],
    )

    remainder = start_paying(merchant, invoice)
    simulate(merchant, remainder.session_id)

    assert (remainder.session.amount, remainder.id == outdated.id) == (3_550_000, False)
    printed = merchant.get(
        f"/receipts/{merchant.get(f'{path}/receipt').data['id']}/receipt.html"
    ).content.decode()
    assert all(row in printed for row in ("5 January 2026 · Rp2.000.000 · Cash · DP", "Rp3.550.000 · QRIS"))


def test_paying_the_old_amount_after_a_part_payment_leaves_the_excess_as_credit(merchant, path):
    attempt = start_paying(merchant, merchant.get(path).data)
    merchant.post(f"{path}/payments", {"amount": 2_000_000})

    simulate(merchant, attempt.session_id)

    assert (merchant.get(path).data["status"], merchant.balances()["customer_credit"]) == ("paid", -2_000_000)


def test_notes_that_add_up_to_the_total_reverse_exactly_its_tax(ppn_merchant):
    invoice = ppn_merchant.invoice(lines=[{**LINE, "unitAmount": 100}])
    path = f"/invoices/{invoice['id']}"

    notes = [
        ppn_merchant.post(f"{path}/credit-notes", {"amount": part, "reason": "Rusak"}).data
        for part in (33, 33, 34)
    ]

    assert [(note["number"][-4:], note["taxAmount"]) for note in notes] == [
        ("0001", 3),
        ("0002", 3),
        ("0003", 4),
    ]
    assert (ppn_merchant.get(path).data["status"], ppn_merchant.get("/receipts").data) == ("void", [])
    assert ppn_merchant.balances() == {}


def test_money_and_credit_end_paid_with_a_receipt_for_the_money_that_can_all_be_refunded(
    merchant, path, mail_server
):
    merchant.post(f"{path}/payments", {"amount": 4_440_000})

    note = merchant.post(f"{path}/credit-notes", {"amount": 1_110_000, "reason": "Two days less"}).data

    receipt = merchant.get(f"{path}/receipt").data
    assert (receipt["total"], receipt["taxAmount"], receipt["credited"]) == (4_440_000, 440_000, 1_000_000)
    run_due_jobs("mail")
    printed = pdf_text(
        attachments(mail_server.messages_to("alice@buyer.example")[0])[f"{note['number']}.pdf"]
    )
    assert all(part in printed for part in ("Credit note", "Two days less", "Rp1.110.000", "Rp110.000"))
    merchant.post("/refunds", {"sourceType": "invoice", "sourceId": note["invoiceId"]})
    assert merchant.balances() == {"refunds": 4_000_000, "revenue": -4_000_000}


def test_a_mistaken_payment_is_reversed_by_new_rows_once(merchant, path):
    merchant.post(f"{path}/pay")
    receipt, [payment] = merchant.get(f"{path}/receipt").data, merchant.get(f"{path}/payments").data
    rows = merchant.get("/ledger?order=asc").data

    reopened = merchant.post(f"{path}/payments/{payment['id']}/reverse").data

    assert (reopened["status"], reopened["amountDue"], reopened["paidAt"]) == ("open", 5_550_000, None)
    assert merchant.get("/ledger?order=asc").data[:-2] == rows
    assert merchant.get("/events?type=plugipay.invoice.updated.v1").data[0]["data"]["object"] == reopened
    assert (
        merchant.get(f"/receipts/{receipt['id']}").data["voidedAt"] is None,
        merchant.get("/receipts").data,
    ) == (False, [])
    assert merchant.post(f"{path}/payments/{payment['id']}/reverse").refusal == (409, "conflict")


def test_a_providers_payment_is_not_reversed_by_hand(merchant, path):
    simulate(merchant, start_paying(merchant, merchant.get(path).data).session_id)
    [payment] = merchant.get(f"{path}/payments").data

    assert merchant.post(f"{path}/payments/{payment['id']}/reverse").refusal == (409, "conflict")


@pytest.mark.parametrize(
    ("action", "amount", "warning"),
    [
        ("credit-notes", 2_775_000, "paid another way"),
        ("credit-notes", 775_000, "Only Rp2.000.000 is now due"),
        ("payments", 775_000, "Only Rp2.000.000 is now due"),
    ],
)
def test_a_claimed_transfer_outlives_a_change_to_what_is_due(merchant, path, action, amount, warning):
    invoice = merchant.post(f"{path}/payments", {"amount": 2_775_000}).ok
    claim = claimed(merchant, invoice)

    reason = {"reason": "Late"} if action == "credit-notes" else {}
    assert merchant.post(f"{path}/{action}", {"amount": amount, **reason}).ok

    assert warning in claim_warning(claims_to_review(merchant.tenant).get())
    assert confirm_transfer(merchant.tenant, claim.id, actor=SYSTEM).excess == amount


def test_confirming_one_claimed_transfer_does_not_answer_another(merchant, path):
    first = claimed(merchant, merchant.get(path).data)
    second = claimed(merchant, merchant.post(f"{path}/payments", {"amount": 1}).ok)

    confirm_transfer(merchant.tenant, first.id, actor=SYSTEM)

    assert list(claims_to_review(merchant.tenant)) == [second]


def test_parts_recorded_out_of_order_date_the_invoice_as_its_receipt_which_can_be_reissued(merchant, path):
    merchant.post(f"{path}/credit-notes", {"amount": 1_110_000, "reason": "Late"})
    for day in ("2026-03-09", "2026-03-02"):
        invoice = merchant.post(f"{path}/payments", {"amount": 2_220_000, "paidAt": day}).ok

    new = reissue_receipt(merchant.tenant, merchant.get(f"{path}/receipt").ok["id"], actor=SYSTEM)

    printed = receipt_document(new)
    assert (invoice["paidAt"][:10], str(printed.paid_at.date())) == ("2026-03-09", "2026-03-09")
    assert (printed.credited, printed.added_tax, len(printed.payments)) == (1_000_000, 440_000, 2)
    assert all(part in render_escpos(printed, 80) for part in (b"Credit notes before PPN", b"Payments:\n"))


def test_storlaunch_and_the_public_json_show_what_is_paid_and_credited(merchant, path):
    merchant.post(f"{path}/payments", {"amount": 2_000_000})
    merchant.post(f"{path}/credit-notes", {"amount": 550_000, "reason": "Late"})
    for view in ("/payment", "/public/checkout"):
        shown = merchant.get(view + path).ok
        assert [shown[f"amount{part}"] for part in ("Paid", "Credited", "Due")] == [
            2_000_000,
            550_000,
            3_000_000,
        ]


def test_an_invoice_and_its_email_explain_the_balance(merchant):
    invoice_id = merchant.invoice(customerId=merchant.customer(locale="id")["id"])["id"]
    merchant.post(f"/invoices/{invoice_id}/payments", {"amount": 2_000_000})
    merchant.post(f"/invoices/{invoice_id}/credit-notes", {"amount": 500_000, "reason": "Rusak"})

    document = find_invoice_document(merchant.tenant, invoice_id)

    printed, email = render_escpos(document, 80).decode("latin-1"), render_email(document).text
    assert all(part in printed for part in ("-Rp500.000", "-Rp2.000.000", "Lima juta rupiah (total)"))
    assert "Total: Rp5.000.000\nNota kredit: Rp500.000\nJumlah dibayar: Rp2.000.000" in email
