from urllib.parse import urlsplit

import pytest
from django.test import Client

from payments.adapters.registry import adapter_for
from payments.models import Callback, Refund
from payments.selectors import order_for
from tests.payments.adapters.shop import Shop
from tests.support.paying import sweep_later
from tests.support.providers.paypal import FakePayPal


@pytest.fixture
def fake(run_fake):
    return run_fake(FakePayPal)


@pytest.fixture
def shop(merchant, fake):
    return Shop(merchant, fake)


def approved(shop):
    attempt = shop.start()
    shop.fake.pay(attempt.id)
    return attempt


def test_the_environment_follows_the_mode(merchant, settings):
    settings.PROVIDER_URLS = {**settings.PROVIDER_URLS, "paypal": ""}
    for who, wrong, host in [
        (merchant, "live", "api-m.sandbox.paypal.com"),
        (merchant.with_key(mode="live"), "sandbox", "api-m.paypal.com"),
    ]:
        refused = who.request("PUT", "/adapters/paypal", {**FakePayPal.settings, "mode": wrong})
        assert refused.error["field"] == "mode"
        assert who.request("PUT", "/adapters/paypal", FakePayPal.settings).ok
        assert adapter_for(who.tenant, "paypal").client.url == f"https://{host}"


def test_the_connection_test_checks_the_webhook_id(merchant, fake):
    fake.connect(merchant, {**fake.settings, "webhookId": "0THER"})

    assert merchant.post("/adapters/paypal/test").error["details"] == {"providerCode": "unknown_webhook"}


def test_forints_and_taiwan_dollars_move_only_whole(shop, fake, merchant):
    for currency in ("HUF", "TWD"):
        assert adapter_for(merchant.tenant, "paypal").offers(150_050, currency) == []
        attempt = shop.paid(invoice=shop.invoice(150_000, currency))
        assert (fake.amount_on_wire(attempt.id), merchant.balances(currency)[shop.gateway]) == (
            "1500",
            150_000,
        )
        assert (shop.refund(attempt, amount=150).ok["status"], fake.sent("refund")) == ("failed", [])


def test_a_token_is_kept_until_it_is_revoked_or_spent(shop, fake):
    shop.paid()
    assert len(fake.sent("token")) == 1
    fake.tokens.clear()
    shop.start()
    assert len(fake.sent("token")) == 2

    sweep_later(hours=10)

    assert len(fake.sent("token")) == 3


def test_without_a_webhook_id_the_return_and_polling_do_the_work(shop, fake, merchant):
    fake.connect(merchant, {**fake.settings, "webhookId": ""})
    returning, absent = approved(shop), approved(shop)
    fake.notify(returning.id)
    assert (Callback.unscoped.get().status, shop.held()) == ("forged", 0)

    Client().get(urlsplit(order_for(returning).return_url).path)
    assert (shop.status(returning), shop.status(absent)) == ("paid", "open")
    sweep_later(minutes=1)

    assert shop.status(absent) == "paid"


@pytest.mark.parametrize("fault", ["timeout", "lost"])
def test_a_capture_without_an_answer_is_booked_once(shop, fake, impatient, fault):
    attempt = approved(shop)
    fake.break_next("capture", fault)

    fake.notify(attempt.id)
    sweep_later(minutes=2)

    assert (shop.held(), len(fake.sent("capture"))) == (fake.amount, 1 if fault == "timeout" else 2)


def test_a_declined_capture_fails_the_attempt_and_is_not_tried_again(shop, fake):
    attempt, fake.capture_refusal = approved(shop), "INSTRUMENT_DECLINED"

    fake.notify(attempt.id)
    sweep_later(minutes=2)

    attempt.refresh_from_db()
    assert (attempt.status, attempt.failure_code) == ("failed", "instrument_declined")
    assert (shop.held(), len(fake.sent("capture"))) == (0, 1)


def test_a_capture_pending_for_days_is_polled_until_it_clears(shop, fake):
    attempt, fake.capture_status = approved(shop), "PENDING"
    fake.notify(attempt.id)
    fake.orders[attempt.id]["gone"] = True
    for hours in (20, 40, 60):
        sweep_later(hours=hours)
    assert shop.held() == 0

    fake.capture(attempt.id)["status"] = "COMPLETED"
    sweep_later(hours=80)

    assert (shop.status(attempt), shop.held()) == ("paid", fake.amount)


def test_an_order_that_paypal_has_forgotten_has_expired(shop, fake):
    attempt = shop.start()
    fake.orders[attempt.id]["gone"] = True

    sweep_later(minutes=2)

    attempt.refresh_from_db()
    assert attempt.status == "expired"


def test_a_pending_refund_that_fails_books_nothing(shop, fake):
    attempt, fake.refund_status = shop.paid(), "PENDING"
    assert shop.refund(attempt).ok["status"] == "pending"
    fake.payments(attempt.id)["refunds"][0]["status"] = "FAILED"

    fake.notify(attempt.id)

    assert (Refund.unscoped.get().status, shop.held()) == ("failed", fake.amount)
