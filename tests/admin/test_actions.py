import pytest

from plugipay.core.models import Job
from plugipay.mail.models import Message
from plugipay.workspaces.models import AuditEntry
from tests.support.merchant import LINE

INVOICES = "/admin/invoices/invoice/"
RECEIPTS = "/admin/receipts/receipt/"
OPERATOR = "user:ops@plugipay.example"


def ask(client, action, *rows, at=INVOICES):
    return client.post(at, {"action": action, "index": 0, "_selected_action": [row["id"] for row in rows]})


def confirm(client, question, at=INVOICES, **options):
    fields = {}
    for name, value in question.context["hidden"]:
        fields.setdefault(name, []).append(value)
    return client.post(at, fields | options, follow=True)


def status(merchant, invoice):
    return merchant.get(f"/invoices/{invoice['id']}").ok["status"]


@pytest.mark.parametrize(
    ("action", "before", "after"),
    [
        ("finalize", "draft", "open"),
        ("mark_paid", "open", "paid"),
        ("void", "open", "void"),
        ("write_off", "open", "uncollectible"),
    ],
)
def test_an_action_names_the_amount_and_waits_for_confirmation(operator, merchant, action, before, after):
    invoice = merchant.invoice(before)
    question = ask(operator, action, invoice)
    assert "Rp5.000.000" in question.context["title"]
    assert status(merchant, invoice) == before
    confirm(operator, question)
    assert status(merchant, invoice) == after
    assert AuditEntry.unscoped.filter(object_id=invoice["id"], actor=OPERATOR).count() == 1


def test_a_refusal_is_shown_and_does_not_stop_the_rest(operator, merchant):
    paid, dollars = merchant.invoice("paid"), merchant.invoice(currency="USD")
    question = ask(operator, "void", paid, dollars, merchant.invoice())
    assert "Rp5.000.000 and $50,000.00" in question.context["title"]
    assert f"Invoice {paid['number']} is already paid." in confirm(operator, question).text
    assert status(merchant, dollars) == "void"


def test_an_amount_that_changed_after_the_question_is_not_acted_on(operator, merchant):
    draft = merchant.invoice("draft")
    question = ask(operator, "finalize", draft)
    assert merchant.patch(f"/invoices/{draft['id']}", {"lines": [LINE, LINE]}).ok
    assert "Its amount changed" in confirm(operator, question).text
    assert status(merchant, draft) == "draft"


def test_a_payment_keeps_its_details_and_is_booked_once(operator, merchant):
    question = ask(operator, "mark_paid", merchant.invoice())
    assert "dated in the future" in confirm(operator, question, paid_at="2999-01-01").text
    assert "TRF-77" in confirm(operator, question, method="qris", reference="TRF-77").text
    confirm(operator, question)
    assert merchant.balances()["gateway:manual"] == 5_000_000


def test_sending_queues_mail(operator, merchant):
    invoice, receipt = merchant.invoice(), merchant.receipt()
    confirm(operator, ask(operator, "send", invoice))
    confirm(operator, ask(operator, "resend", receipt, at=RECEIPTS), at=RECEIPTS)
    assert {mail.source_id for mail in Message.unscoped.filter(actor=OPERATOR)} == {
        invoice["id"],
        receipt["id"],
    }


@pytest.mark.parametrize(("permission", "after"), [("view_invoice", "open"), ("change_invoice", "void")])
def test_actions_need_the_change_permission(staff_with, merchant, permission, after):
    invoice = merchant.invoice()
    fields = {
        "action": "void",
        "_selected_action": invoice["id"],
        "confirmed": f"{invoice['id']} 5000000 IDR",
    }
    staff_with(permission).post(INVOICES, fields)
    assert status(merchant, invoice) == after


def test_pdfs_open_for_those_who_may_view(staff_with, merchant):
    receipt, clerk = merchant.receipt(), staff_with("view_receipt")
    assert clerk.get(f"{RECEIPTS}{receipt['id']}/pdf/").content.startswith(b"%PDF")
    assert clerk.get(f"{RECEIPTS}missing/pdf/").status_code == 404
    assert clerk.get(f"{INVOICES}{receipt['sourceId']}/pdf/").status_code == 403


def test_only_failed_jobs_are_retried(operator, merchant):
    merchant.invoice("paid")
    failed, done = Job.objects.values_list("pk", flat=True)[:2]
    Job.objects.filter(pk=failed).update(status="failed")
    Job.objects.filter(pk=done).update(status="done")
    operator.post("/admin/core/job/", {"action": "retry", "index": 0, "_selected_action": [failed, done]})
    assert [Job.objects.get(pk=pk).status for pk in (failed, done)] == ["pending", "done"]
