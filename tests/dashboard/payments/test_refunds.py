from invoices.models import Payment
from payments.models import Refund
from tests.dashboard.payments.scenes import paid_online, send
from tests.support.dashboard import signed_in
from tests.support.paying import start_paying, sweep_later
from tests.support.providers.xendit import FakeXendit


def test_an_amount_is_confirmed_as_read_and_refunded_once_per_form(merchant, owner):
    payment = paid_online(merchant)
    url, invoice = f"/dashboard/payments/{payment.id}/refund", f"/dashboard/invoices/{payment.invoice_id}"
    assert url in owner.get(invoice).text
    assert url not in signed_in(merchant, "member").get(invoice).text
    for typed, error in [("0", "above zero"), ("5.000.001", "At most Rp5.000.000"), ("lima", "")]:
        for step in ({}, {"confirmed": "yes"}):
            form = send(owner, url, amount=typed, reason="other", **step).context["form"]
            assert error in form.errors["amount"][0]
    fields = {"amount": "Rp 1.500.000,-", "reason": "other"}
    assert "Refund Rp1.500.000 to Alice Wijaya?" in send(owner, url, **fields).text
    assert "Can still be refunded" in send(owner, url, **fields, confirmed="yes", change="yes").text
    assert not Refund.unscoped.exists()

    for amount in ("Rp1.500.000", "Rp3.500.000"):
        for _ in range(2):
            answer = send(owner, url, amount=amount, reason="other", confirmed="yes", once=amount)
            assert f"{amount} is refunded." in answer.text

    assert sorted(Refund.unscoped.values_list("amount", flat=True)) == [1_500_000, 3_500_000]
    assert "Rp5.000.000 refunded" in owner.get(invoice).text
    assert "Nothing is left to refund" in owner.get(url, follow=True).text


def test_what_a_provider_cannot_refund_is_said_first_and_recorded_by_hand(merchant, owner, run_fake):
    fake = run_fake(FakeXendit)
    fake.pay(start_paying(merchant, merchant.invoice(), *fake.unrefundable_way).id)
    sweep_later(minutes=2)
    url = f"/dashboard/payments/{Payment.unscoped.get().id}/refund"
    fields = {"amount": "5.000.000", "reason": "other"}

    assert "Xendit cannot refund" in owner.get(url).text
    assert "tick this box" in send(owner, url, **fields).text
    assert "Record that you sent Rp5.000.000" in send(owner, url, **fields, by_hand="on").text
    send(owner, url, **fields, by_hand="True", confirmed="yes")

    assert list(Refund.unscoped.values_list("route", "status")) == [("by_hand", "succeeded")]
