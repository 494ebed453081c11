import json
from datetime import UTC, datetime, timedelta

import pytest
import time_machine

from payments.adapters.midtrans.charges import notification_header
from payments.adapters.midtrans.client import Client
from payments.adapters.registry import adapter_for
from payments.models import Refund, SavedMethod
from payments.offers import payment_options
from plugipay.core import times
from tests.payments.adapters.shop import Shop
from tests.support.paying import start_paying, sweep_later
from tests.support.providers.midtrans import FakeMidtrans
from tests.support.worker import run_due_jobs

CARD = ("card", "")


@pytest.fixture
def fake(run_fake):
    return run_fake(FakeMidtrans)


@pytest.fixture
def shop(merchant, fake):
    return Shop(merchant, fake)


def fresh(attempt):
    attempt.refresh_from_db()
    return attempt


def test_the_environment_follows_the_mode(merchant, settings):
    settings.PROVIDER_URLS = {**settings.PROVIDER_URLS, "midtrans": ""}
    live = merchant.with_key(mode="live")
    for who, body, field in [
        (merchant, {"serverKey": "Mid-server-1", "env": "production"}, "env"),
        (live, {"serverKey": "Mid-server-1", "env": "sandbox"}, "env"),
        (live, {"serverKey": "SB-Mid-server-1"}, "serverKey"),
        (merchant, {"serverKey": "SB-Mid-client-1"}, "serverKey"),
    ]:
        assert who.request("PUT", "/adapters/midtrans", body).error["field"] == field
    for who, domain in [(merchant, "sandbox.midtrans.com"), (live, "midtrans.com")]:
        assert who.request("PUT", "/adapters/midtrans", {"serverKey": "Mid-server-1"}).ok
        client = Client(adapter_for(who.tenant, "midtrans").settings)
        assert (client.core_url, client.snap_url) == (f"https://api.{domain}", f"https://app.{domain}")


def test_our_callback_url_is_sent_only_where_midtrans_could_call_it():
    usable = ["https://pay.senja.example/cb", "http://pay.senja.example:80/cb"]
    others = ["https://pay.senja.example:8443/cb", "http://localhost/cb", "http://127.0.0.1/cb", ""]

    assert [url for url in usable + others if notification_header(url)] == usable


def test_each_way_on_our_page_has_its_instructions_and_deadline(shop):
    invoice = shop.invoice()
    for channel, expected in {
        "bca": {"bank": "BCA", "account_number": "812785002530231"},
        "bni": {"bank": "BNI", "account_number": "812785002530231"},
        "bri": {"bank": "BRI", "account_number": "812785002530231"},
        "permata": {"bank": "Permata", "account_number": "850003072869607"},
        "mandiri": {"bank": "Mandiri", "account_number": "990000000260", "biller_code": "70012"},
    }.items():
        assert shop.start(("va", channel), invoice).instructions == expected

    qris = shop.start(invoice=invoice)
    sweep_later(minutes=1)

    assert fresh(qris).instructions["qr_string"] == "00020101021226"
    assert round((qris.expires_at - qris.created_at) / timedelta(minutes=1)) == 30


def test_its_times_are_jakarta_time(shop, fake):
    attempt = shop.start()
    fake.pay(attempt.id)
    fake.latest(attempt.id)["settlement_time"] = "2024-01-01 06:30:00"

    fake.notify(attempt.id)

    assert shop.payments("paid_at") == [(datetime(2023, 12, 31, 23, 30, tzinfo=UTC),)]


def test_a_snap_page_is_open_until_its_deadline_though_it_has_no_status(shop, fake):
    invoice = shop.invoice()
    attempts = [shop.start((method, ""), invoice) for method in ("card", "ewallet", "retail")]
    sweep_later(minutes=5)
    assert {fresh(attempt).status for attempt in attempts} == {"pending"}

    with time_machine.travel(attempts[-1].expires_at + timedelta(minutes=1)):
        sweep_later(minutes=0)

    assert {fresh(attempt).status for attempt in attempts} == {"expired"}


def test_canceling_stops_a_snap_page_but_never_a_captured_card(shop, fake):
    unopened, chosen, captured = attempts = [shop.start(CARD) for _ in range(3)]
    fake.choose(chosen.id)
    fake.choose(captured.id)["transaction_status"] = "capture"

    for attempt in attempts:
        shop.void(attempt)
    run_due_jobs("payments")

    assert not fake.is_payable(unopened.id)
    assert [each["transaction_status"] for each in fake.tries] == ["expire", "capture"]


def test_a_denied_card_then_a_good_one_pays_once_and_a_challenge_waits(shop, fake):
    attempt = shop.start(CARD)
    fake.fail(attempt.id)
    denial = fake.callback(attempt.id)
    fake.deliver(denial)
    fake.choose(attempt.id).update(transaction_status="capture", fraud_status="challenge")
    fake.notify(attempt.id)
    assert (fresh(attempt).status, shop.held()) == ("pending", 0)

    fake.latest(attempt.id)["fraud_status"] = "accept"
    fake.notify(attempt.id)
    fake.deliver(denial)

    assert (shop.status(attempt), shop.payments("amount", "flag")) == ("paid", [(fake.amount, None)])


def test_another_orders_transaction_in_a_signed_callback_pays_nothing(shop, fake):
    unpaid, other = shop.start(), shop.start()
    fake.pay(other.id)
    body = json.loads(fake.callback(unpaid.id)[1])
    body["transaction_id"] = fake.latest(other.id)["transaction_id"]

    fake.deliver(({}, json.dumps(body).encode()))

    assert (shop.status(unpaid), shop.held()) == ("open", 0)


def test_a_card_is_saved_only_once_its_notification_comes(shop, fake):
    attempt = shop.start(CARD, save=True)
    fake.pay(attempt.id)
    sweep_later(minutes=1)
    assert (shop.status(attempt), SavedMethod.unscoped.count()) == ("paid", 0)

    fake.notify(attempt.id)

    assert SavedMethod.unscoped.values_list("brand", "last4").get() == ("Visa", "1114")
    assert fake.cards[attempt.id]["saved_token_id"] not in repr(fresh(attempt).provider_data)


def test_a_refund_waits_for_the_bank(shop, fake):
    attempt, fake.bank_is_prompt = shop.paid(), False
    shop.refund(attempt)
    fake.notify(attempt.id)
    assert (Refund.unscoped.get().status, shop.held()) == ("pending", fake.amount)

    fake.confirm_refunds(attempt.id)
    fake.notify(attempt.id)

    assert (Refund.unscoped.get().status, shop.held()) == ("succeeded", 0)


def test_a_refund_past_its_limits_says_which(shop, fake):
    wallet, card, qris = shop.start(("ewallet", "")), shop.start(CARD), shop.paid()
    fake.choose(wallet.id, "shopeepay")["transaction_status"] = "settlement"
    fake.choose(card.id)["transaction_status"] = "capture"
    sweep_later(minutes=1)

    assert "only in full" in shop.refund(wallet, amount=1_000).error["message"]
    assert "once it has settled" in Refund.unscoped.get(pk=shop.refund(card).ok["id"]).failure_message
    with time_machine.travel(times.now() + timedelta(days=46)):
        assert "within 45 days" in shop.refund(qris).error["message"]
        assert shop.refund(wallet).ok["status"] == "pending"


def test_snap_is_told_not_to_add_its_fee(shop, fake):
    fake.fee = 4_440

    attempt = shop.paid(CARD)

    assert fake.latest(attempt.id)["gross_amount"] == "150000.00"


def test_a_fee_that_snap_adds_all_the_same_is_neither_paid_to_us_nor_returned_by_us(shop, fake):
    attempt, fake.fee = shop.start(CARD), 4_440
    fake.orders[attempt.id].pop("customer_imposed_payment_fee", None)
    fake.pay(attempt.id)
    fake.notify(attempt.id)
    assert (shop.status(attempt), shop.payments("amount", "flag")) == ("paid", [(150_000, None)])

    fake.refund_in_dashboard(attempt.id, 154_440)
    fake.notify(attempt.id)

    assert shop.held() == 0


def test_a_promotion_settles_the_invoice_with_a_credit_note(shop, fake, merchant):
    fake.promotion = 15_000

    attempt = shop.paid(CARD)
    fake.notify(attempt.id)

    (note,), (receipt,) = merchant.get("/credit-notes").ok, merchant.get("/receipts").ok
    assert (note["amount"], note["reason"], receipt["amount"]) == (15_000, "Promotion at Midtrans", 135_000)
    assert (shop.held(), shop.payments("flag")) == (135_000, [(None,)])


def test_a_promotion_settles_an_invoice_that_was_written_off(shop, fake, merchant):
    invoice, fake.promotion = shop.invoice(), 15_000
    assert merchant.post(f"/invoices/{invoice['id']}/mark-uncollectible").ok

    shop.paid(CARD, invoice=invoice)

    assert merchant.balances() == {"gateway:midtrans": 135_000, "revenue": -135_000}
    assert [receipt["amount"] for receipt in merchant.get("/receipts").ok] == [135_000]


def test_a_promotion_credits_nothing_once_the_invoice_is_paid_another_way(shop, fake, merchant):
    attempt, fake.promotion = shop.start(CARD), 15_000
    assert merchant.post(f"/invoices/{attempt.session.invoice_id}/pay").ok
    fake.pay(attempt.id)

    fake.notify(attempt.id)

    assert (merchant.get("/credit-notes").ok, shop.payments("excess")) == ([], [(0,), (135_000,)])


def test_a_promotion_is_a_discount_on_a_payment_link(shop, fake, merchant):
    item = {"name": "Kopi", "quantity": 1, "unitAmount": 150_000}
    link = merchant.post("/checkout-sessions", {"amount": 150_000, "currency": "IDR", "lineItems": [item]}).ok
    attempt, fake.promotion = start_paying(merchant, link, "card"), 15_000
    fake.pay(attempt.id)

    fake.notify(attempt.id)

    paid = merchant.get(f"/checkout-sessions/{link['id']}").ok
    assert (paid["status"], paid["amount"], shop.held()) == ("completed", 135_000, 135_000)


def test_each_store_is_shown_only_within_its_limits(shop, fake, merchant):
    for amount, stores in {
        1: ["alfamart"],
        2_500_000: ["indomaret", "alfamart"],
        2_500_001: ["indomaret"],
    }.items():
        attempt = shop.start(("retail", ""), shop.invoice(amount))
        assert fake.orders[attempt.id]["enabled_payments"] == stores
    assert payment_options(merchant.tenant, 5_000_001, "IDR", ["retail"])[0].adapter == "sandbox"


def test_a_refunds_reason_is_written_for_the_customer(shop, fake, merchant):
    merchant.patch(f"/customers/{shop.customer_id}", {"locale": "id"})
    attempt = shop.paid(("ewallet", ""))

    shop.refund(attempt, reason="fraudulent")

    name, number = merchant.tenant.workspace.name, attempt.session.invoice.number
    assert fake.shown_reasons == [f"Pengembalian dana dari {name} ({number})"]
