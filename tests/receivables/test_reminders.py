import pytest
from django.db import IntegrityError, transaction

from payments.services.review import reject_transfer
from plugipay.ledger.verification import find_discrepancies
from plugipay.mail.models import Message
from receivables.models import Reminder
from tests.dashboard.payments.scenes import claimed
from tests.support.books import at
from tests.support.files import pdf_text
from tests.support.reminding import issue, remind_and_opt_out, reminders, sweep, turn_on
from tests.support.smtp import attachments
from tests.support.worker import run_due_jobs

ALICE = "alice@buyer.example"


def test_each_goes_once_in_daytime_and_only_when_turned_on(merchant):
    invoice, live = issue(merchant), merchant.with_key(mode="live")
    in_other_mode = issue(live)
    turn_on(merchant)
    for when, sent in [
        ("16T17:59", []),
        ("17T07:59", []),
        ("17T08:00", [-3]),
        ("17T08:00", [-3]),
        ("20T12:00", [-3]),
        ("21T18:00", [-3]),
        ("22T09:00", [-3, 1]),
        ("27T17:59", [-3, 1, 7]),
        ("31T09:00", [-3, 1, 7]),
    ]:
        sweep(f"2026-03-{when}")
        assert reminders(merchant, invoice) == sent, when
    assert reminders(live, in_other_mode) == []
    assert reminders(merchant, invoice, "scheduledOn") == ["2026-03-17", "2026-03-21", "2026-03-27"]
    subjects = Message.unscoped.order_by("created_at").values_list("subject", flat=True)
    assert ["past due" in subject for subject in subjects] == [False, True, True]
    assert find_discrepancies() == []

    first, second, _third = Reminder.unscoped.order_by("day")
    with pytest.raises(IntegrityError), transaction.atomic():
        Reminder.unscoped.filter(pk=second.pk).update(day=first.day)


def test_days_and_hours_are_the_workspaces(merchant):
    workspace = merchant.workspace
    workspace.time_zone = "America/Los_Angeles"
    workspace.save()
    invoice = issue(merchant)
    turn_on(merchant)
    for jakarta_time, sent in [("17T07:00", []), ("17T21:59", []), ("17T22:00", [-3])]:
        sweep(f"2026-03-{jakarta_time}")
        assert reminders(merchant, invoice, "scheduledOn") == ["2026-03-17"] * len(sent)


def test_after_downtime_only_the_latest_goes_and_none_predates_the_invoice(merchant):
    turn_on(merchant)
    old, backdated = issue(merchant), issue(merchant, "2026-03-27T06:00")
    for when in ("2026-09-01T09:00", "2026-09-02T09:00"):
        sweep(when)
        assert (reminders(merchant, old), reminders(merchant, backdated)) == ([7], [])


def test_turning_on_says_how_many_will_go_and_leaves_the_backlog_unless_asked(merchant):
    today, behind = issue(merchant), issue(merchant, dueAt="2026-03-05")
    with at("2026-03-21T09:00"):
        before = merchant.get("/reminders/settings").ok
        preview = merchant.post("/reminders/preview", {"enabled": True, "catchUp": True}).ok
    assert (before["enabled"], before["dueNow"], before["missed"]) == (False, 1, 1)
    assert (preview["dueNow"], preview["missed"]) == (2, 0)
    sweep("2026-03-21T09:00")
    assert not Reminder.unscoped.exists()

    assert turn_on(merchant, "2026-03-21T09:00")["dueNow"] == 1
    sweep("2026-03-21T09:00")
    assert (reminders(merchant, today), reminders(merchant, behind)) == ([1], [])
    assert turn_on(merchant, "2026-03-21T10:00", catchUp=True)["dueNow"] == 1
    sweep("2026-03-21T10:00")
    assert (reminders(merchant, today), reminders(merchant, behind)) == ([1], [7])
    # A new day in the schedule does not repeat what was just said.
    assert turn_on(merchant, "2026-03-21T11:00", days=[1, 16])["dueNow"] == 0


@pytest.mark.parametrize("already_queued", [False, True])
def test_none_goes_once_there_is_nothing_to_ask_for(merchant, already_queued):
    def post(action, body=None):
        return lambda invoice: merchant.post(f"/invoices/{invoice['id']}/{action}", body).ok

    changes = [
        post("pay"),
        post("void"),
        post("mark-uncollectible"),
        post("credit-notes", {"amount": 5_000_000, "reason": "Cancelled"}),
        lambda invoice: claimed(merchant, invoice),
        lambda invoice: merchant.patch(f"/invoices/{invoice['id']}/reminders", {"enabled": False}).ok,
        lambda invoice: merchant.patch(f"/customers/{invoice['customerId']}", {"email": None}).ok,
    ]
    turn_on(merchant)
    untouched, *invoices = (issue(merchant) for _ in range(len(changes) + 1))
    if already_queued:
        sweep("2026-03-17T09:00", deliver=False)
    with at("2026-03-17T09:01"):
        for change, invoice in zip(changes, invoices, strict=True):
            change(invoice)
    sweep("2026-03-17T09:02")
    assert reminders(merchant, untouched, "status") == ["kept"]
    for invoice in invoices:
        assert reminders(merchant, invoice, "status") == ["withdrawn"] * already_queued


def test_one_held_by_a_transfer_goes_once_that_is_rejected(merchant):
    turn_on(merchant)
    invoice = issue(merchant)
    with at("2026-03-20T09:00"):
        claim = claimed(merchant, invoice)
    sweep("2026-03-23T09:00")
    with at("2026-03-24T09:00"):
        reject_transfer(merchant.tenant, claim.id, note="Not received", actor="system")
    sweep("2026-03-24T09:00")
    assert reminders(merchant, invoice) == [1]


def test_a_retry_waits_for_morning_and_asks_for_what_is_then_due(merchant, mail_server):
    turn_on(merchant)
    invoice = issue(merchant)
    mail_server.refused.add(ALICE)
    sweep("2026-03-17T17:59")
    mail_server.refused.clear()
    with at("2026-03-17T19:00"):
        assert merchant.post(f"/invoices/{invoice['id']}/payments", {"amount": 1_250_000}).ok
        run_due_jobs("mail")
    assert (mail_server.offered, mail_server.messages_to(ALICE)) == ([ALICE], [])

    sweep("2026-03-18T08:00")
    [mail] = mail_server.messages_to(ALICE)
    html = mail.get_body("html").get_content()
    assert "Rp3.750.000 is due on 20 March 2026" in html
    assert html.count("<a ") == html.count(invoice["hostedInvoiceUrl"]) == 1
    assert "Rp3.750.000" in pdf_text(attachments(mail)[f"{invoice['number']}.pdf"])
    assert reminders(merchant, invoice, "amountDue") == [3_750_000]


def test_waiting_mail_gives_way_to_a_later_reminder_or_to_the_switch(merchant):
    turn_on(merchant)
    invoice = issue(merchant)
    sweep("2026-03-17T09:00", deliver=False)
    with at("2026-03-21T09:00"):
        run_due_jobs("mail")
    sweep("2026-03-21T09:00", deliver=False)
    turn_on(merchant, "2026-03-21T09:01", enabled=False)
    sweep("2026-03-21T09:02")
    assert reminders(merchant, invoice, "status") == ["withdrawn", "withdrawn"]


def test_wording_is_the_merchants_in_the_customers_language_and_stays_text(merchant):
    words = {
        "subject": "Ingat\r\nBcc: {number}",
        "body": "<b>Yth.</b> {customer}: {{ Amount }} 100% {due_date}",
    }
    turn_on(merchant, wording={"id": {"upcoming": words}})
    invoice = issue(merchant, customerId=merchant.customer(name="<i>{amount}</i>", locale="id")["id"])
    sweep("2026-03-17T09:00")
    mail = Message.unscoped.get()
    assert mail.subject.endswith(f"Ingat Bcc: {invoice['number']}")
    assert "<b>Yth.</b> <i>{amount}</i>: Rp5.000.000 100% 20 Maret 2026" in mail.text
    assert "&lt;b&gt;Yth.&lt;/b&gt; &lt;i&gt;" in mail.html

    reset = merchant.patch("/reminders/settings", {"wording": {"id": {"upcoming": {"body": None}}}}).ok
    assert reset["wording"]["id"]["upcoming"]["subject"] == words["subject"]
    assert reset["wording"]["id"]["upcoming"]["body"].startswith("Halo {customer}")
    assert merchant.patch("/reminders/settings", reset).ok == reset


def test_a_bad_schedule_is_refused_by_name(merchant):
    cases = [({"days": days}, "days") for days in ([], [366], [10**30], list(range(11)))]
    cases += [
        ({"wording": {"en": {"overdue": {"body": text}}}}, "wording.en.overdue.body")
        for text in ("{name}", "{amount.__class__}", "{amount", "{}", "x" * 2001)
    ]
    for body, field in [*cases, ({"wording": {"fr": {}}}, "wording.fr")]:
        answer = merchant.patch("/reminders/settings", {"enabled": True, **body})
        assert (answer.status, answer.error["field"]) == (400, field), body
    assert not merchant.get("/reminders/settings").ok["enabled"]


def test_verify_books_checks_reminders(merchant):
    remind_and_opt_out(merchant)
    Reminder.unscoped.update(amount_due=5_000_001)
    assert ["more than its invoice's total" in problem for problem in find_discrepancies()] == [True]
    Reminder.unscoped.all().delete()
    assert ["reminder with no record" in problem for problem in find_discrepancies()] == [True]
