"""What every provider's adapter must do. The books are verified after each test."""

import pytest
from django.apps import apps

from payments.models import Attempt, Callback, Refund
from payments.offers import payment_options
from payments.services.flags import dismiss_flag
from plugipay.mail.models import Message
from plugipay.workspaces.tenancy import SYSTEM
from tests.payments.adapters.shop import Shop
from tests.support.paying import sweep_later
from tests.support.providers.midtrans import FakeMidtrans
from tests.support.providers.paypal import FakePayPal
from tests.support.providers.xendit import FakeXendit
from tests.support.worker import run_due_jobs

pytestmark = pytest.mark.slow

FAKES = [FakeMidtrans, FakeXendit, FakePayPal]


def providers(capability=None):
    able = [fake for fake in FAKES if capability is None or getattr(fake, capability)]
    return pytest.mark.parametrize("fake", able, ids=[fake.kind for fake in able], indirect=True)


@pytest.fixture
def fake(request, run_fake):
    return run_fake(request.param)


@pytest.fixture
def shop(merchant, fake):
    return Shop(merchant, fake)


def attempt_status(attempt):
    return Attempt.unscoped.get(pk=attempt.pk).status


@providers()
class TestCallbacks:
    def test_a_forged_one_sets_off_nothing(self, shop, fake):
        attempt = shop.start()
        fake.pay(attempt.id)

        fake.notify(attempt.id, forged=True)
        fake.deliver(({}, b"\xff not json"))

        assert (shop.status(attempt), fake.sent("look_up")) == ("open", [])
        assert [callback.status for callback in Callback.unscoped.all()] == ["forged", "forged"]

    def test_an_authentic_one_that_lies_books_nothing(self, shop, fake):
        attempt = shop.start()

        fake.notify(attempt.id, claim_paid=True)

        assert (shop.status(attempt), shop.held(), Callback.unscoped.get().status) == ("open", 0, "processed")

    def test_repeated_and_reordered_ones_book_once(self, shop, fake, merchant):
        attempt = shop.start()
        assert (attempt.status, bool(attempt.instructions)) == ("pending", True)
        while_pending = fake.callback(attempt.id)
        fake.pay(attempt.id)
        when_paid = fake.callback(attempt.id)

        for callback in (when_paid, when_paid, while_pending):
            fake.deliver(callback)
            assert (shop.status(attempt), attempt_status(attempt)) == ("paid", "succeeded")
        sweep_later(minutes=5)

        assert (shop.held(), len(merchant.get("/receipts").ok)) == (fake.amount, 1)
        assert merchant.event_types().count("payment.succeeded") == 1

    def test_polling_makes_up_for_a_missing_one(self, shop, fake):
        attempt = shop.start()
        sweep_later(minutes=1)
        assert attempt_status(attempt) == "pending"
        fake.pay(attempt.id)

        sweep_later(minutes=5)

        assert (shop.status(attempt), shop.held()) == ("paid", fake.amount)

    def test_a_late_payment_on_an_expired_order_still_settles(self, shop, fake):
        attempt = shop.start()
        fake.expire(attempt.id)
        expiry = fake.callback(attempt.id)
        fake.deliver(expiry)
        assert (attempt_status(attempt), shop.status(attempt)) == ("expired", "open")

        fake.pay(attempt.id)
        fake.notify(attempt.id)
        fake.deliver(expiry)

        # Where money moves only when we capture it, none is taken for an order that is over.
        assert (shop.status(attempt), shop.held()) == (("paid", fake.amount) if fake.cancels else ("open", 0))

    def test_after_a_failure_the_customer_can_pay_again(self, shop, fake):
        first = shop.start()
        fake.fail(first.id)
        fake.notify(first.id)
        assert (attempt_status(first), shop.held()) == ("failed" if fake.failure_is_final else "pending", 0)

        shop.paid(invoice={"id": first.session.invoice_id})

        assert shop.held() == fake.amount


@providers()
class TestAmounts:
    def test_on_the_wire(self, shop, fake, merchant):
        for currency, amount in {"IDR": 150_000, "USD": 1050, "JPY": 1500}.items():
            options = payment_options(merchant.tenant, amount, currency)
            offers = [option.offer for option in options if option.adapter == fake.kind]
            assert bool(offers) == (currency in fake.wire_amounts), currency
            if offers:
                attempt = shop.paid(invoice=shop.invoice(amount, currency))
                assert repr(fake.amount_on_wire(attempt.id)) == repr(fake.wire_amounts[currency])
                assert merchant.balances(currency)[shop.gateway] == amount

    def test_a_wrong_amount_or_currency_is_credit_and_settles_nothing(self, shop, fake):
        wrong = [(fake.amount - 100, fake.currency), (fake.amount + 100, fake.currency), (fake.amount, "SGD")]
        for amount, currency in wrong:
            attempt = shop.start()
            fake.pay(attempt.id, amount, currency)
            fake.notify(attempt.id)
            assert shop.status(attempt) == "open"

        booked = shop.payments("amount", "currency", "excess", "flag")
        assert booked == [(amount, currency, amount, "mismatch") for amount, currency in wrong]


@providers()
def test_a_void_cancels_the_order_and_money_that_still_comes_is_credit(shop, fake):
    attempt = shop.start()

    shop.void(attempt)
    run_due_jobs("payments")

    assert (attempt_status(attempt), fake.is_payable(attempt.id)) == ("canceled", not fake.cancels)
    fake.pay(attempt.id)
    fake.notify(attempt.id)
    # A provider that cannot cancel takes money only when we capture it, which we then must not.
    credit = [(fake.amount, "excess")] if fake.cancels else []
    assert (shop.status(attempt), shop.payments("excess", "flag")) == ("void", credit)


@providers("has_errors_inside_200")
def test_an_error_inside_http_200_is_an_error(shop, fake):
    fake.break_next("start", "error_inside_200")
    refused = shop.start()
    assert (refused.status, refused.failure_code) == ("failed", "provider_error")
    attempt = shop.paid()

    fake.break_next("refund", "error_inside_200")

    assert (shop.refund(attempt).ok["status"], shop.held()) == ("failed", fake.amount)


@providers()
def test_an_order_whose_answer_timed_out_is_not_made_twice(shop, fake, impatient):
    invoice = shop.invoice()
    fake.break_next("start", "timeout")
    attempt = shop.start(invoice=invoice)
    assert (attempt.status, shop.start(invoice=invoice).id) == ("starting", attempt.id)

    sweep_later(minutes=2)

    assert (fake.references(), attempt_status(attempt) in ("pending", "failed")) == ([attempt.id], True)
    shop.paid(invoice=invoice)
    assert shop.held() == fake.amount


@providers("saves_cards")
class TestSavedCards:
    @pytest.fixture
    def invoice(self, shop):
        shop.paid(("card", ""), save=True)
        return shop.invoice()

    def test_a_decline_leaves_the_invoice_open_for_another_try(self, shop, fake, invoice):
        fake.declines = True
        assert (shop.charge(invoice).status, shop.status(invoice)) == (422, "open")

        fake.declines = False

        assert (shop.charge(invoice).ok["status"], shop.held()) == ("paid", 2 * fake.amount)

    def test_one_that_needs_3d_secure_fails_at_once_and_the_customer_can_pay(self, shop, fake, invoice):
        fake.asks_for_3ds = True

        refused = shop.charge(invoice)
        run_due_jobs("payments")

        assert (refused.status, refused.error["details"]) == (422, {"failureCode": "authentication_required"})
        assert not fake.is_payable(fake.references()[-1])
        shop.paid(invoice=invoice)
        sweep_later(minutes=5)
        assert shop.held() == 2 * fake.amount

    def test_a_dead_one_is_the_cards_fault_and_no_outage(self, shop, fake, invoice):
        fake.forget_cards()

        refused = shop.charge(invoice)

        assert (refused.status, refused.error["details"]) == (422, {"failureCode": "invalid_token"})

    def test_a_timeout_after_the_charge_went_through_charges_once(self, shop, fake, invoice, impatient):
        fake.break_next("charge", "timeout")
        assert [shop.charge(invoice).ok["status"] for _ in range(2)] == ["open", "open"]

        sweep_later(minutes=2)

        assert (shop.status(invoice), shop.held(), len(fake.sent("charge"))) == ("paid", 2 * fake.amount, 1)

    def test_a_charge_that_never_arrived_is_resent_only_where_that_is_safe(self, shop, fake, invoice):
        fake.break_next("charge", "lost")
        shop.charge(invoice)

        for minutes in (2, 10):
            sweep_later(minutes=minutes)
        shop.charge(invoice)

        expected = ("paid", 2) if fake.resends_lost_charges else ("open", 1)
        assert (shop.status(invoice), len(fake.references())) == expected


class TestRefunds:
    @providers()
    def test_in_part_then_the_rest_and_never_more(self, shop, fake):
        attempt, part = shop.paid(), fake.amount // 3
        assert shop.refund(attempt, amount=part).ok
        assert shop.refund(attempt, amount=fake.amount).status == 400
        assert shop.refund(attempt).ok

        fake.notify(attempt.id)
        sweep_later(minutes=2)

        assert fake.refunds_made(attempt.id) == [part, fake.amount - part]
        assert list(Refund.unscoped.values_list("status", "route")) == [("succeeded", "provider")] * 2
        assert (shop.status(attempt), shop.held(), shop.payments("flag")) == ("paid", 0, [(None,)])

    @providers()
    def test_one_whose_answer_or_request_is_lost_is_made_once(self, shop, fake, impatient):
        attempt, part = shop.paid(), fake.amount // 3
        for fault in ("timeout", "500", "lost"):
            fake.break_next("refund", fault)
            assert shop.refund(attempt, amount=part).ok["status"] == "pending"
        assert shop.held() == fake.amount

        for minutes in (2, 10):
            sweep_later(minutes=minutes)

        assert (fake.refunds_made(attempt.id), shop.held()) == ([part] * 3, fake.amount - 3 * part)
        assert list(Refund.unscoped.values_list("status", "route")) == [("succeeded", "provider")] * 3

    @providers()
    def test_one_that_is_sent_again_and_finally_refused_fails(self, shop, fake):
        attempt = shop.paid()
        for code in fake.final_refund_refusals:
            fake.break_next("refund", "lost")
            refund = Refund.unscoped.get(pk=shop.refund(attempt).ok["id"])
            for minutes, refusal, expected in [
                (2, fake.passing_refund_refusal, ("pending", None)),
                (10, code, ("failed", code)),
            ]:
                fake.refund_refusal = refusal
                sweep_later(minutes=minutes)
                refund.refresh_from_db()
                assert (refund.status, refund.failure_code) == expected

        told = Message.unscoped.filter(source_type="failed_refund")
        assert (shop.held(), told.count()) == (fake.amount, len(fake.final_refund_refusals))

    @providers("unrefundable_way")
    def test_a_method_that_cannot_be_refunded_is_refunded_by_hand(self, shop, fake):
        attempt = shop.paid(fake.unrefundable_way)

        assert shop.refund(attempt).error["details"] == {"reason": "refund_not_supported"}

        assert shop.refund(attempt, mode="record").ok["route"] == "by_hand"
        assert (shop.held(), fake.sent("refund")) == (0, [])

    @providers("reports_outside_refunds")
    def test_one_made_at_the_provider_is_booked_once_and_flagged(self, shop, fake):
        attempt, part = shop.paid(), fake.amount // 3
        fake.refund_in_dashboard(attempt.id, part)

        for _ in range(2):
            fake.notify(attempt.id)

        assert list(Refund.unscoped.values_list("route", "amount")) == [("external", part)]
        assert (shop.held(), shop.payments("flag")) == (fake.amount - part, [("returned",)])

    @providers("reports_outside_refunds")
    def test_one_at_the_provider_that_may_be_the_one_made_by_hand_is_flagged_once(self, shop, fake, merchant):
        attempt, part = shop.paid(), fake.amount // 6
        payment_id = shop.refund(attempt, amount=2 * part, mode="record").ok["paymentId"]

        for parts_booked in (2, 2, 3):
            fake.refund_in_dashboard(attempt.id, part)
            fake.notify(attempt.id)
            assert shop.payments("amount_refunded", "flag") == [(parts_booked * part, "returned")]

            dismiss_flag(merchant.tenant, payment_id, actor=SYSTEM)
            fake.notify(attempt.id)
            assert shop.payments("amount_refunded", "flag") == [(parts_booked * part, None)]


@providers("reverses")
def test_a_reversal_reopens_the_invoice_and_is_flagged(shop, fake):
    attempt = shop.paid()
    when_paid = fake.callback(attempt.id)
    fake.reverse(attempt.id)

    fake.notify(attempt.id)
    fake.deliver(when_paid)

    assert (shop.status(attempt), shop.held(), shop.payments("flag")) == ("open", 0, [("reversed",)])


@providers()
class TestSetUp:
    def test_the_connection_test_tells_a_good_key_from_a_bad_one(self, fake, merchant):
        path = f"/adapters/{fake.kind}/test"
        assert merchant.post(path).ok["status"] == "active"

        fake.connect(merchant, fake.wrong_settings)

        assert merchant.post(path).refusal == (502, "provider_error")
        assert merchant.get("/adapters").ok[fake.kind]["status"] == "error"

    def test_secrets_are_neither_returned_nor_stored_in_the_clear(self, shop, fake, merchant):
        shop.paid()

        shown = [fake.connect(merchant), merchant.get("/adapters").ok]
        stored = [list(model._base_manager.values_list()) for model in apps.get_models()]

        assert fake.secrets
        assert [secret for secret in fake.secrets if secret in repr([shown, stored])] == []
