from datetime import timedelta

import time_machine

from dashboard.payments.selectors import review_count
from invoices.models import Payment
from payments.services.charge import request_charge
from payments.services.request_refund import request_refund
from plugipay.core import times
from plugipay.workspaces.tenancy import SYSTEM
from tests.dashboard.payments.scenes import claimed, paid_online, send
from tests.payments.adapters.shop import Shop
from tests.support.dashboard import signed_in
from tests.support.providers.xendit import FakeXendit

REVIEW = "/dashboard/payments/review"


def test_a_transfer_is_rejected_with_a_note_then_confirmed_once(merchant, owner):
    invoice = merchant.invoice()
    page, claim = f"/dashboard/invoices/{invoice['id']}", claimed(merchant, invoice)
    assert "1 payment to review" in owner.get("/dashboard").text
    assert "Review the transfer" in owner.get(page).text
    assert owner.get(f"{REVIEW}/{claim.id}/proof")["Content-Type"] == "image/png"
    assert "Confirm payment" not in signed_in(merchant, "read_only").get(REVIEW).text

    assert "x" * 501 in send(owner, f"{REVIEW}/{claim.id}/reject", note="x" * 501).text
    assert "Nothing to review" in send(owner, f"{REVIEW}/{claim.id}/reject", note="Belum masuk").text
    claim = claimed(merchant, invoice)
    send(owner, f"{REVIEW}/{claim.id}/confirm", reference="TRF-9")
    assert "no longer waiting" in send(owner, f"{REVIEW}/{claim.id}/confirm").text

    assert merchant.balances()["gateway:manual"] == 5_000_000
    shown = owner.get(page).text
    assert all(told in shown for told in ("Transfer of Rp5.000.000 rejected", "Belum masuk", "TRF-9"))


def test_a_transfer_for_a_void_invoice_warns_and_stays_as_credit_until_refunded(merchant, owner):
    invoice = merchant.invoice()
    claim, customer = claimed(merchant, invoice), f"/dashboard/customers/{invoice['customerId']}"
    assert "since been voided" not in owner.get(REVIEW).text
    assert merchant.post(f"/invoices/{invoice['id']}/void").ok
    assert "since been voided" in owner.get(REVIEW).text
    assert "Rp5.000.000 is held as" in send(owner, f"{REVIEW}/{claim.id}/confirm").text
    assert "Payments to look at" in owner.get(REVIEW).text

    payment = f"/dashboard/payments/{Payment.unscoped.get().id}"
    send(owner, f"{payment}/dismiss")
    assert review_count(merchant.tenant) == 0
    send(owner, f"{payment}/refund", amount="1.000.000", reason="other", confirmed="yes")
    assert owner.get(customer).context["paying"]["credit"] == {"IDR": 4_000_000}


def test_a_claimed_transfer_outlives_its_canceled_link(merchant, owner):
    link = merchant.post("/checkout-sessions", {"amount": 250_000, "currency": "IDR"}).ok
    claim = claimed(merchant, link)
    assert merchant.post(f"/checkout-sessions/{link['id']}/cancel").ok["status"] == "canceled"
    assert "link has since been canceled" in owner.get(REVIEW).text

    send(owner, f"{REVIEW}/{claim.id}/confirm")

    assert merchant.balances() == {"gateway:manual": 250_000, "customer_credit": -250_000}


def test_charges_and_refunds_without_an_answer_are_listed_after_an_hour(merchant, owner):
    customer = merchant.customer(defaultPaymentTokenId="tok_test_success")
    charge = request_charge(merchant.tenant, merchant.invoice(customerId=customer["id"])["id"], actor=SYSTEM)
    refund = request_refund(merchant.tenant, paid_online(merchant).id, actor=SYSTEM)
    assert review_count(merchant.tenant) == 0
    with time_machine.travel(times.now() + timedelta(minutes=61)):
        assert review_count(merchant.tenant) == 2
        assert all(row.id in owner.get(REVIEW).text for row in (charge, refund))


def test_a_reversal_after_a_full_refund_by_hand_is_booked_and_flagged_once(merchant, owner, run_fake):
    shop = Shop(merchant, run_fake(FakeXendit))
    attempt = shop.paid()
    assert shop.refund(attempt, mode="record").ok
    shop.fake.reverse(attempt.id)

    shop.fake.notify(attempt.id)

    assert "Rp150.000 more went back than was paid" in owner.get(REVIEW).text
    send(owner, f"/dashboard/payments/{Payment.unscoped.get().id}/dismiss")
    shop.fake.notify(attempt.id)
    assert (review_count(merchant.tenant), shop.held()) == (0, -150_000)


def test_a_refund_at_the_provider_beside_one_by_hand_warns_that_they_may_be_two(merchant, owner, run_fake):
    shop = Shop(merchant, run_fake(FakeXendit))
    attempt = shop.paid()
    assert shop.refund(attempt, amount=5_000, mode="record").ok
    shop.fake.refund_in_dashboard(attempt.id, 5_000)
    shop.fake.notify(attempt.id)
    assert "You also recorded Rp5.000 as refunded by hand" in owner.get(REVIEW).text


def test_a_part_refunded_at_the_provider_is_named_by_its_own_amount(merchant, owner, run_fake):
    shop = Shop(merchant, run_fake(FakeXendit))
    attempt = shop.paid()
    shop.fake.refund_in_dashboard(attempt.id, 5_000)
    shop.fake.notify(attempt.id)
    assert "Rp5.000 of it is in your books as refunded" in owner.get(REVIEW).text
