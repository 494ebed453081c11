from datetime import timedelta

import pytest
import time_machine
from django.db import OperationalError, connection

from plugipay.core import times
from plugipay.mail.models import Message
from plugipay.workspaces.models import AuditEntry, Workspace
from tests.support.files import pdf_text
from tests.support.installation import free_port
from tests.support.smtp import attachments
from tests.support.worker import run_due_jobs

ALICE = "alice@buyer.example"


def send(merchant, body=None, **options):
    return merchant.post(f"/invoices/{merchant.invoice()['id']}/send-email", body, **options)


def run_mail_jobs_later(**delay):
    with time_machine.travel(times.now() + timedelta(**delay)):
        run_due_jobs("mail")


def test_an_invoice_arrives_with_its_link_and_pdf_from_the_servers_address(merchant, mail_server, settings):
    invoice = merchant.invoice()

    sent = merchant.post(f"/invoices/{invoice['id']}/send-email").ok

    [email] = mail_server.messages_to(ALICE)
    assert sent == {"sent": True, "to": ALICE, "messageId": sent["messageId"]}
    assert sent["messageId"] in email["Message-ID"]
    assert email["From"] == f"Toko Kopi Senja <{settings.DEFAULT_FROM_EMAIL}>"
    assert email["Reply-To"] == merchant.workspace.email
    assert all(
        invoice["hostedInvoiceUrl"] in email.get_body([part]).get_content() for part in ("plain", "html")
    )
    assert "Rp5.000.000" in pdf_text(attachments(email)[f"{invoice['number']}.pdf"])


def test_a_verified_domain_sends_as_itself(merchant, mail_server):
    Workspace.objects.update(verified_sender_domain="senja.example")

    send(merchant)

    [email] = mail_server.messages_to(ALICE)
    assert (email["From"].addresses[0].addr_spec, email["Reply-To"]) == (merchant.workspace.email, None)


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        (
            'Senja, "PT" <x@evil.example>\r\nBcc: y@evil.example',
            'Senja, "PT" <x@evil.example> Bcc: y@evil.example',
        ),
        ("Kafé 日本, Tbk", "Kafé 日本, Tbk"),
        ("=?utf-8?q?a=0D=0Ab?=", "= ?utf-8?q?a=0D=0Ab?="),
    ],
)
def test_a_merchants_name_stays_text_in_headers(merchant, mail_server, name, shown):
    merchant.patch("/checkout/settings", {"brandName": name})

    send(merchant)

    [email] = mail_server.messages_to(ALICE)
    assert [sender.display_name for sender in email["From"].addresses] == [shown]
    assert (shown in email["Subject"], mail_server.offered) == (True, [ALICE])


def test_a_refused_send_is_a_502_that_only_the_caller_retries(merchant, mail_server):
    path = f"/invoices/{merchant.invoice()['id']}/send-email"
    mail_server.refused.add(ALICE)

    refused = merchant.post(path, key="k")

    assert (*refused.refusal, "No such mailbox" in refused.error["message"]) == (502, "mail_rejected", True)
    assert AuditEntry.unscoped.filter(action="invoice.send_failed").count() == 1
    mail_server.refused.clear()
    run_mail_jobs_later(days=1)
    assert mail_server.messages_to(ALICE) == []
    assert merchant.post(path, key="k").status == merchant.post(path, key="k").status == 200
    assert len(mail_server.messages_to(ALICE)) == 1


def test_an_unreachable_server_is_a_502_but_automatic_mail_retries(merchant, mail_server, settings):
    settings.EMAIL_PORT = free_port()
    assert send(merchant).refusal == (502, "mail_rejected")
    receipt = merchant.receipt()
    run_due_jobs("mail")
    assert merchant.get(f"/receipts/{receipt['id']}").data["emailedAt"] is None

    settings.EMAIL_PORT = mail_server.port
    run_mail_jobs_later(minutes=1)

    [email] = mail_server.messages_to(ALICE)
    assert list(attachments(email)) == [f"{receipt['number']}.pdf"]


def test_mail_still_waiting_is_a_202_and_then_retries_by_itself(merchant, mail_server, monkeypatch):
    monkeypatch.setattr("plugipay.mail.services.wait.WAIT_SECONDS", 0)

    answer = send(merchant)

    assert (answer.status, answer.data) == (202, {"sent": False, "queued": True, "to": ALICE})
    mail_server.refused.add(ALICE)
    run_due_jobs("mail")
    mail_server.refused.clear()
    run_mail_jobs_later(minutes=1)
    assert len(mail_server.messages_to(ALICE)) == 1


def test_without_a_mail_server_the_message_is_kept_and_the_answer_says_so(merchant):
    assert send(merchant, {"to": "ap@buyer.example"}).data["kept"] is True
    assert Message.unscoped.values_list("status", "to").get() == ("kept", "ap@buyer.example")


def test_no_recipient(merchant):
    invoice = merchant.invoice(customerId=merchant.customer(email=None)["id"])

    assert merchant.post(f"/invoices/{invoice['id']}/send").refusal == (409, "no_recipient")


def test_a_connection_lost_while_sending_causes_no_second_copy(merchant, mail_server):
    losses = [OperationalError("server closed the connection unexpectedly")]

    def lose_connection_after_sending(execute, statement, *arguments):
        if losses and mail_server.messages_to(ALICE) and "mail_message" in statement:
            raise losses.pop()
        return execute(statement, *arguments)

    merchant.post(f"/invoices/{merchant.invoice()['id']}/pay", {"mode": "record"})
    with connection.execute_wrapper(lose_connection_after_sending):
        run_due_jobs("mail")
    run_mail_jobs_later(hours=1)

    assert not losses
    assert len(mail_server.messages_to(ALICE)) == 1
    assert Message.unscoped.get().status == Message.Status.SENT
