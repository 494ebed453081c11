from datetime import timedelta

import pytest
import time_machine

from invoices.demo import seed_invoices
from invoices.models import Invoice
from plugipay.core import times
from plugipay.mail.models import Message
from tests.dashboard.payments.scenes import send
from tests.support.books import at
from tests.support.dashboard import signed_in
from tests.support.reminding import sweep, turn_on
from tests.support.subscribing import Subscribed, billing_run_later
from tests.support.worker import run_due_jobs

ALICE = "alice@buyer.example"


def outcomes():
    return set(Message.unscoped.values_list("source_type", "status", "kept_reason"))


@pytest.fixture
def email(merchant, mail_server, settings):
    """Sends one invoice to an address, with room for two a day."""
    settings.TEST_MAIL_LIMIT = 2
    with time_machine.travel(times.now().replace(hour=3)):
        path = f"/invoices/{merchant.invoice()['id']}/send-email"
        yield lambda to=ALICE: merchant.post(path, {"to": to})


def test_a_clocks_mail_is_kept_and_so_is_what_workers_make_for_it_later(merchant, mail_server):
    with at("2026-03-01T09:00"):
        turn_on(merchant)
        charged, invoiced = Subscribed(merchant), Subscribed(merchant, collectionMethod="send_invoice")
        run_due_jobs("mail")
        assert len(mail_server.offered) == 2
        Message.unscoped.all().delete()

        charged.advance(31)
        invoiced.advance(31)
        merchant.patch(charged.path, {"defaultPaymentTokenId": "tok_test_declined"})
        run_due_jobs("mail")
    sweep("2026-03-17T09:00")
    with at("2026-03-17T09:00"):
        billing_run_later(days=16)
    sweep("2026-04-03T09:00")

    kinds = ("receipt", "invoice", "reminder", "failed_payment")
    assert outcomes() == {(kind, "kept", "test_clock") for kind in kinds}
    assert len(mail_server.offered) == 2

    owner, kept = signed_in(merchant), Message.unscoped.first()
    assert "From a test clock" in owner.get("/dashboard/mail").text
    assert "Try again" not in owner.get(f"/dashboard/mail/{kept.id}").text
    assert "from a test clock is kept" in send(owner, f"/dashboard/mail/{kept.id}/retry").text
    assert "kept" not in merchant.post(f"/invoices/{invoiced.invoices[1]['id']}/send-email").ok


def test_the_demos_mail_is_kept_unless_someone_sends_it_to_a_real_address(merchant, mail_server):
    with at("2026-03-01T09:00"):
        seed_invoices(merchant.tenant)
        turn_on(merchant, catchUp=True)
    sweep("2026-03-02T09:00")
    path = f"/invoices/{Invoice.unscoped.filter(status='open').first().id}"

    assert merchant.post(f"{path}/send-email").ok["keptReason"] == "demo"
    merchant.post(f"{path}/pay")
    run_due_jobs("mail")

    assert outcomes() == {(kind, "kept", "demo") for kind in ("reminder", "invoice", "receipt")}
    merchant.post(f"{path}/send-email", {"to": "me@senja.test"})
    assert mail_server.offered == ["me@senja.test"]


def test_fifty_a_day_reach_outsiders_and_the_rest_are_kept(merchant, mail_server, monkeypatch):
    monkeypatch.setattr("plugipay.mail.smtp.pdf_for", lambda document: b"%PDF")
    with at("2026-03-01T09:00"):
        path = f"/invoices/{merchant.invoice()['id']}/send-email"
        *delivered, kept = (merchant.post(path).ok for _ in range(51))

    assert not any("kept" in answer for answer in delivered)
    assert (kept["kept"], kept["keptReason"], len(mail_server.offered)) == (True, "test_limit", 50)


def test_the_limit_spares_members_live_mail_and_the_next_day(merchant, email, mail_server):
    member, live = merchant.owner.email, merchant.with_key(mode="live")
    merchant.patch("/checkout/settings", {"businessEmail": ALICE})
    answers = [email(member), email(), email(), email(), email(member.upper())]
    assert ["kept" in answer.ok for answer in answers] == [False, False, False, True, False]
    assert "kept" not in live.post(f"/invoices/{live.invoice()['id']}/send-email").ok
    merchant.patch("/checkout/settings", {"timeZone": "America/Lima"})
    assert "kept" in email().ok

    with time_machine.travel(times.now() + timedelta(days=1)):
        assert "kept" not in email().ok


def test_a_failed_message_gives_its_place_back(email, mail_server):
    mail_server.refused.add("nobody@buyer.example")
    assert email("nobody@buyer.example").status == 502
    assert ["kept" in email().ok for _ in range(3)] == [False, False, True]


def test_the_dashboard_says_when_the_limit_keeps_a_message(merchant, email, mail_server):
    owner, url = signed_in(merchant), f"/dashboard/invoices/{merchant.invoice()['id']}"
    pages = []
    for _ in range(3):
        with time_machine.travel(times.now() + timedelta(seconds=len(pages))):
            pages.append(send(owner, f"{url}/send", to=ALICE).text)
    assert [("on its way" in page, "emails a day" in page) for page in pages] == [
        (True, False),
        (True, False),
        (False, True),
    ]

    with time_machine.travel(times.now() + timedelta(minutes=1)):
        run_due_jobs("mail")
    retry = f"/dashboard/mail/{Message.unscoped.get(status='kept').id}/retry"
    assert "daily limit" in owner.get("/dashboard/mail").text
    assert "2 emails a day" in owner.get(url).text
    assert "2 emails a day" in send(owner, retry).text
    with time_machine.travel(times.now() + timedelta(days=1)):
        send(owner, retry)
        run_due_jobs("mail")
    assert (len(mail_server.offered), outcomes()) == (3, {("invoice", "sent", "")})
