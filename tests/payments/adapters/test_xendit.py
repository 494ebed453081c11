import json

import pytest

from payments.adapters.protocol import RefundReport, State
from payments.adapters.xendit.adapter import Xendit
from payments.models import Attempt, Callback, Refund, SavedMethod
from payments.offers import payment_options
from plugipay.mail.models import Message
from tests.payments.adapters.shop import Shop
from tests.support.paying import sweep_later
from tests.support.providers.xendit import KEY, TOKEN, FakeXendit


@pytest.fixture
def fake(run_fake):
    return run_fake(FakeXendit)


@pytest.fixture
def shop(merchant, fake):
    return Shop(merchant, fake)


def offers(merchant, amount):
    options = payment_options(merchant.tenant, amount, "IDR")
    return [(each.offer.method, each.offer.channel) for each in options if each.adapter == "xendit"]


def test_a_key_of_the_other_mode_or_a_public_key_is_refused(merchant):
    live = merchant.with_key(mode="live")
    for who, key in [(merchant, "xnd_production_a"), (live, KEY), (merchant, "xnd_public_development_a")]:
        refused = who.request("PUT", "/adapters/xendit", {"secretKey": f" {key}\n"})
        assert (refused.status, refused.error["field"]) == (400, "secretKey")

    assert live.request("PUT", "/adapters/xendit", {"secretKey": "xnd_production_a"}).ok


def test_without_a_callback_token_only_polling_books(shop, fake, merchant):
    fake.connect(merchant, {"secretKey": KEY, "callbackToken": ""})
    attempt = shop.start()
    fake.pay(attempt.id)

    fake.deliver(({"x-callback-token": ""}, fake.callback(attempt.id)[1]))
    assert (Callback.unscoped.get().status, shop.status(attempt)) == ("forged", "open")

    sweep_later(minutes=1)
    assert shop.status(attempt) == "paid"


def test_an_authentic_callback_of_any_other_shape_is_set_aside(fake):
    for body in (b"", b"[]", b'{"data": 1}', b'{"external_id": "a"}', b'{"data": {"reference_id": 1}}'):
        fake.deliver(({"x-callback-token": TOKEN}, body))

    assert {callback.status for callback in Callback.unscoped.all()} == {"unmatched"}


def test_a_callback_cannot_lend_one_order_the_payment_of_another(shop, fake):
    unpaid, other = shop.start(), shop.start()
    fake.pay(other.id)
    headers, body = fake.callback(other.id)
    data = {"reference_id": unpaid.id, "payment_id": json.loads(body)["data"]["payment_id"]}

    fake.deliver((headers, json.dumps({"event": "payment.capture", "data": data}).encode()))

    assert (shop.status(unpaid), shop.held()) == ("open", 0)


def test_a_second_payment_on_one_session_is_credit(shop, fake):
    attempt = shop.paid(("va", "bni"))

    fake.pay(attempt.id)
    fake.notify(attempt.id)

    assert shop.payments("excess", "flag") == [(0, None), (fake.amount, "excess")]


def test_xendit_accepts_every_way_that_is_offered_at_the_limits(shop, merchant):
    assert ("qris", "") in offers(merchant, 10_000_000)
    assert ("qris", "") not in offers(merchant, 10_000_001)
    for amount in (99, 10_000, 50_000_001):
        invoice = shop.invoice(amount)
        assert {shop.start(way, invoice).status for way in offers(merchant, amount)} == {"pending"}


def test_a_return_url_is_sent_only_if_it_is_https(shop, fake, settings):
    for public_url in ("http://pay.senja.example", "https://pay.senja.example"):
        settings.PUBLIC_URL = public_url
        attempt = shop.start()

    sent = [request.json.get("success_return_url") for request in fake.sent("start")]
    assert sent == [None, f"https://pay.senja.example/pay/{attempt.id}/return"]


def test_which_wallet_paid_decides_whether_it_can_be_refunded(shop, fake):
    for wallet, status in (("OVO", 409), ("DANA", 201)):
        attempt = shop.start(("ewallet", ""))
        fake.pay(attempt.id, channel=wallet)
        fake.notify(attempt.id)
        assert shop.refund(attempt).status == status


class TestSavedCards:
    @pytest.fixture
    def invoice(self, shop, merchant):
        merchant.patch(f"/customers/{shop.customer_id}", {"name": "PT. Müller & Söhne"})
        shop.paid(("card", ""), save=True)
        assert str(SavedMethod.unscoped.get()) == "Visa •••• 1091"
        return shop.invoice()

    def test_a_charge_that_xendit_does_not_list_waits_for_its_callback(self, shop, fake, invoice):
        fake.lists_charges = False
        fake.break_next("charge", "500")
        shop.charge(invoice)
        sweep_later(days=3)
        assert shop.charge(invoice).ok["status"] == "open"

        fake.notify(fake.references()[-1])

        assert (shop.status(invoice), len(fake.sent("charge"))) == ("paid", 1)

    def test_a_charge_whose_payment_cannot_be_read_yet_is_not_a_failure(self, shop, fake, invoice):
        fake.error_inside_200 = lambda: {"error_code": "RATE_LIMIT_EXCEEDED"}
        fake.break_next("look_up", "error_inside_200")
        assert shop.charge(invoice).ok["status"] == "open"

        sweep_later(minutes=1)

        assert (shop.status(invoice), len(fake.sent("charge"))) == ("paid", 1)

    @pytest.mark.parametrize(
        ("refusal", "status", "code"),
        [
            (("CHANNEL_UNAVAILABLE", 503), 502, "provider_error"),
            (("ISSUER_UNAVAILABLE", 503), 502, "provider_error"),
            (("CARD_EXPIRED", 400), 422, "card_expired"),
        ],
    )
    def test_a_named_refusal_ends_the_charge(self, shop, fake, invoice, refusal, status, code):
        fake.charge_refusal = refusal

        assert shop.charge(invoice).status == status

        assert Attempt.unscoped.get(token_id__isnull=False).failure_code == code
        shop.paid(invoice=invoice)

    def test_a_503_that_names_no_outage_may_have_charged(self, shop, fake, invoice):
        fake.charge_refusal = ("SERVER_ERROR", 503)
        assert [shop.charge(invoice).ok["status"] for _ in range(2)] == ["open", "open"]
        assert len(fake.sent("charge")) == 1

    def test_a_charge_that_fails_in_an_outage_is_not_the_cards_fault(self, shop, fake, invoice):
        fake.declines, fake.failure_code = True, "ISSUER_UNAVAILABLE"
        assert shop.charge(invoice).refusal == (502, "provider_error")

    def test_3d_secure_is_skipped_only_if_asked_and_allowed(self, shop, fake, invoice, merchant):
        fake.connect(merchant, {**fake.settings, "skipThreeDs": True})
        assert shop.charge(invoice).ok["status"] == "paid"

        fake.asks_for_3ds = fake.has_optional_3ds = True
        assert shop.charge(shop.invoice()).ok["status"] == "paid"

        fake.connect(merchant, {**fake.settings, "skipThreeDs": False})
        assert (shop.charge(shop.invoice()).status, shop.held()) == (422, 3 * fake.amount)

    def test_another_currency_is_refused_before_it_is_sent(self, shop, fake, invoice):
        assert (shop.charge(shop.invoice(1050, "USD")).status, fake.sent("charge")) == (502, [])


class TestUnfinishedRefunds:
    @pytest.fixture
    def attempt(self, shop):
        return shop.paid()

    def test_one_refused_because_its_first_try_went_through_succeeds(self, shop, fake, attempt, monkeypatch):
        fake.break_next("refund", "500")
        shop.refund(attempt)
        fake.refund_keys.clear()
        look_up, late = Xendit.look_up_refund, [RefundReport(state=State.NOT_FOUND)]
        monkeypatch.setattr(Xendit, "look_up_refund", lambda *args: late.pop() if late else look_up(*args))

        sweep_later(minutes=2)

        assert (Refund.unscoped.get().status, len(fake.sent("refund")), shop.held()) == ("succeeded", 2, 0)

    def test_the_merchant_is_emailed_only_when_one_fails_later(self, shop, fake, attempt):
        fake.refund_status = "FAILED"
        shop.refund(attempt, amount=1_000)
        fake.refund_status = "PENDING"
        refund = Refund.unscoped.get(pk=shop.refund(attempt).ok["id"])
        fake.records[refund.provider_id]["status"] = "FAILED"

        for hours in (1, 2):
            sweep_later(hours=hours)

        told = Message.unscoped.get(source_type="failed_refund")
        assert "A refund of Rp150.000 failed" in told.subject
        assert f"/dashboard/payments/{refund.payment_id}" in told.text

    def test_a_reversal_behind_one_is_booked_when_it_fails(self, shop, fake, attempt):
        fake.refund_status = "PENDING"
        refund = Refund.unscoped.get(pk=shop.refund(attempt).ok["id"])
        fake.reverse(attempt.id)
        fake.notify(attempt.id)
        sweep_later(hours=3)
        fake.records[refund.provider_id]["status"] = "FAILED"

        for hours in (5, 6):
            sweep_later(hours=hours)

        assert (shop.status(attempt), shop.held(), shop.payments("flag")) == ("open", 0, [("reversed",)])

    def test_one_that_the_provider_acknowledged_is_never_sent_again(self, shop, fake, attempt, monkeypatch):
        fake.refund_status = "PENDING"
        shop.refund(attempt)
        monkeypatch.setattr(Xendit, "look_up_refund", lambda *_: RefundReport(state=State.NOT_FOUND))

        sweep_later(minutes=2)

        assert len(fake.sent("refund")) == 1


def test_the_last_look_at_an_order_is_repeated_until_it_is_answered(shop, fake):
    attempt = shop.start()
    fake.pay(attempt.id)
    shop.void(attempt)
    fake.break_next("look_up", "500")

    for days in (2, 5):
        sweep_later(days=days)

    assert shop.payments("excess") == [(fake.amount,)]
