from functools import partial

from invoices.services.send import send_invoice
from plugipay.mail.services.deliver import deliver_message
from plugipay.workspaces.tenancy import SYSTEM
from tests.support.races import race


def test_simultaneous_workers_stay_within_test_modes_allowance(merchant, mail_server, monkeypatch, settings):
    settings.TEST_MAIL_LIMIT = 2
    monkeypatch.setattr("plugipay.mail.smtp.pdf_for", lambda document: b"%PDF")
    invoice_id = merchant.invoice()["id"]
    queued = [send_invoice(merchant.tenant, invoice_id, actor=SYSTEM) for _ in range(8)]

    race(partial(deliver_message.run, message.id) for message in queued)

    assert len(mail_server.offered) == 2
