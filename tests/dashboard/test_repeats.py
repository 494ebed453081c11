"""A form that arrives twice, as after a double click or a lost connection, does its work once."""

from plugipay.customers.models import Customer
from plugipay.mail.models import Message
from tests.support.dashboard import filled


def test_a_repeated_send_mails_once_and_a_new_form_mails_again(merchant, owner):
    first, second, receipt = merchant.invoice()["id"], merchant.invoice()["id"], merchant.receipt()["id"]
    mail = Message.within(merchant.tenant)
    for path, fields, emails in [
        (f"invoices/{first}", {"to": "ap@buyer.example"}, 1),
        (f"receipts/{receipt}", {"to": "ap@buyer.example"}, 1),
        ("invoices/selected", {"invoice": [first, second]}, 2),
    ]:
        form, before, added = filled(**fields), mail.count(), []
        for sent in (form, form, filled(**fields)):
            owner.post(f"/dashboard/{path}/send", sent)
            added.append(mail.count() - before)
        assert added == [emails, emails, 2 * emails], path


def test_a_repeated_new_customer_is_one_customer(merchant, owner):
    form = filled(name="Bu Ratna")

    first, again = (owner.post("/dashboard/customers/new", form) for _ in range(2))
    changed = owner.post("/dashboard/customers/new", {**form, "name": "Pak Budi"})

    assert first["Location"] == again["Location"]
    assert ("already sent and saved" in changed.text, 'value="Pak Budi"' in changed.text) == (True, True)
    assert [customer.name for customer in Customer.within(merchant.tenant)] == ["Bu Ratna"]
