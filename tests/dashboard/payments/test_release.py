from datetime import timedelta

import pytest
import time_machine

from dashboard.payments.selectors import review_count
from payments.models import Attempt, Refund
from payments.services.provider_calls import refresh_attempt
from plugipay.core import times
from tests.dashboard.payments.scenes import send
from tests.payments.adapters.shop import Shop
from tests.support.dashboard import signed_in
from tests.support.paying import sweep_later
from tests.support.providers.xendit import FakeXendit

REVIEW = "/dashboard/payments/review"


@pytest.fixture
def shop(merchant, run_fake):
    return Shop(merchant, run_fake(FakeXendit))


def release(owner, url, minutes=61):
    with time_machine.travel(times.now() + timedelta(minutes=minutes)):
        return send(owner, url).text


def unanswered_charge(shop, fault):
    shop.paid(("card", ""), save=True)
    invoice, shop.fake.lists_charges = shop.invoice(), False
    shop.fake.break_next("charge", fault)
    shop.charge(invoice)
    return invoice, f"{REVIEW}/{Attempt.unscoped.get(token_id__isnull=False).id}/release"


def unfinished_refund(shop, amount):
    attempt, shop.fake.refund_status = shop.paid(), "PENDING"
    refund = Refund.unscoped.get(pk=shop.refund(attempt, amount=amount).ok["id"])
    return attempt, shop.fake.records[refund.provider_id], f"/dashboard/payments/refunds/{refund.id}/release"


def test_a_lost_charge_is_released_and_the_card_charged_again(shop, merchant, owner):
    invoice, url = unanswered_charge(shop, "lost")
    assert "Wait a minute" in release(owner, url, minutes=0)
    with time_machine.travel(times.now() + timedelta(minutes=61)):
        assert url in owner.get(REVIEW).text
        assert url not in signed_in(merchant, "member").get(REVIEW).text

    assert "Nothing to review" in release(owner, url)

    assert (shop.charge(invoice).ok["status"], shop.held()) == ("paid", 300_000)


def test_a_released_charge_that_went_through_is_found_by_polling(shop, owner):
    invoice, url = unanswered_charge(shop, "500")
    release(owner, url)
    shop.charge(invoice)
    sweep_later(days=2)
    shop.fake.lists_charges = True

    sweep_later(days=9)

    assert (shop.held(), shop.merchant.balances()["customer_credit"]) == (450_000, -150_000)


def test_a_charge_that_the_provider_now_shows_is_booked_instead(shop, owner):
    invoice, url = unanswered_charge(shop, "500")
    shop.fake.lists_charges = True
    assert "nothing was released" in release(owner, url)
    assert shop.status(invoice) == "paid"


def test_a_released_refund_frees_its_amount_and_is_never_sent_again(shop, merchant, owner):
    attempt = shop.paid()
    shop.fake.break_next("refund", "lost")
    url = f"/dashboard/payments/refunds/{shop.refund(attempt).ok['id']}/release"
    release(owner, url)
    assert shop.refund(attempt, mode="record").ok

    for days in (1, 40):
        sweep_later(days=days)

    assert (shop.fake.refunds_made(attempt.id), shop.held(), review_count(merchant.tenant)) == ([], 0, 0)
    assert not Refund.unscoped.filter(check_at__isnull=False).exists()


@pytest.mark.parametrize("polled_first", [False, True])
@pytest.mark.parametrize(
    ("by_hand", "held"), [(0, 100_000), (50_000, 50_000), (120_000, -20_000), (150_000, -50_000)]
)
def test_a_released_refund_that_is_made_after_all_is_booked_once(shop, owner, by_hand, held, polled_first):
    attempt, at_provider, url = unfinished_refund(shop, 50_000)
    with time_machine.travel(times.now() + timedelta(minutes=61)):
        send(owner, url)
        assert not by_hand or shop.refund(attempt, amount=by_hand, mode="record").ok
        at_provider["status"] = "SUCCEEDED"
        if polled_first:
            refresh_attempt(Attempt.unscoped.get(pk=attempt.pk))

        for days in (1, 2):
            sweep_later(days=days)
        shop.fake.notify(attempt.id)

    assert (shop.held(), shop.payments("flag")) == (held, [("returned",)])
    assert ("more went back than was paid" in owner.get(REVIEW).text) == (by_hand > 100_000)
