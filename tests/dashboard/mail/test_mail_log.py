import re

from plugipay.mail.models import Message
from tests.support.files import pdf_text
from tests.support.worker import run_due_jobs

ALICE = "alice@buyer.example"


def test_a_kept_message_opens_and_says_that_it_was_not_delivered(merchant, owner):
    invoice = merchant.invoice()
    sent = merchant.post(f"/invoices/{invoice['id']}/send").ok
    path = f"/dashboard/mail/{sent['messageId']}"

    assert "not being delivered" in owner.get("/dashboard/mail").text
    assert "was not delivered" in owner.get(path).text
    assert invoice["hostedInvoiceUrl"] in owner.get(f"{path}/body").text
    assert invoice["number"] in pdf_text(owner.get(f"{path}/attachment.pdf").content)


def test_a_failed_message_shows_its_error_and_is_retried_once(merchant, owner, mail_server):
    mail_server.refused.add(ALICE)
    merchant.post(f"/invoices/{merchant.invoice()['id']}/send")
    assert "No such mailbox" in owner.get("/dashboard/mail?status=failed&q=alice").text
    assert owner.get("/dashboard/mail?status=sent").context["page"].rows == []
    mail_server.refused.clear()

    for _ in range(2):
        owner.post(f"/dashboard/mail/{Message.unscoped.get().id}/retry")
        run_due_jobs("mail")

    assert (len(mail_server.messages_to(ALICE)), Message.unscoped.get().status) == (1, "sent")


def test_every_tab_keeps_the_search(owner):
    page = owner.get("/dashboard/mail?status=failed&q=alice&before=msg_1").text

    links = {label: link for link, label in re.findall(r'<a href="([^"]*)"[^>]*>(All|Sent)</a>', page)}

    assert links == {"All": "/dashboard/mail?q=alice", "Sent": "/dashboard/mail?status=sent&amp;q=alice"}
