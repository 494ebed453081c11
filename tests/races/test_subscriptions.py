import time
from datetime import timedelta
from functools import partial

import pytest

from invoices.models import Payment
from payments.models import SandboxOrder
from plugipay.ledger.verification import find_discrepancies
from plugipay.workspaces.tenancy import SYSTEM
from subscriptions.models import Subscription
from subscriptions.services.change import update_subscription
from subscriptions.services.renew import make_due_change
from subscriptions.services.run import run_subscription
from subscriptions.services.subscribe import subscribe
from tests.support.paying import sweep_later
from tests.support.races import race
from tests.support.subscribing import Subscribed, billing_run_later, make_plan


class Killed(BaseException):
    """Nothing catches it, just as nothing runs after SIGKILL."""


@pytest.fixture
def renewing(merchant):
    subscribed = Subscribed(merchant, trialDays=1)
    Subscription.unscoped.update(clock_offset=timedelta(days=2))
    return subscribed


def assert_one_invoice_and_one_charge(subscribed):
    assert [(invoice["status"], invoice["collectionAttempts"]) for invoice in subscribed.invoices] == [
        ("paid", 1)
    ]
    assert (SandboxOrder.objects.count(), Payment.unscoped.count(), find_discrepancies()) == (1, 1, [])


@pytest.mark.django_db(transaction=True)
def test_simultaneous_billing_runs(merchant, renewing):
    race([partial(run_subscription, merchant.tenant, renewing.id)] * 6)

    assert_one_invoice_and_one_charge(renewing)


@pytest.mark.parametrize("step", ["_request", "apply_report"], ids=["before charging", "before recording"])
def test_a_worker_that_dies_around_the_charge(merchant, renewing, monkeypatch, step):
    def die(*arguments):
        raise Killed

    with monkeypatch.context() as patch:
        patch.setattr(f"payments.services.provider_calls.{step}", die)
        with pytest.raises(Killed):
            run_subscription(merchant.tenant, renewing.id)
    assert (SandboxOrder.objects.count(), Payment.unscoped.count()) == (step == "apply_report", 0)

    billing_run_later(days=2)
    sweep_later(days=2)

    assert_one_invoice_and_one_charge(renewing)


@pytest.mark.django_db(transaction=True)
def test_an_overdue_subscription_moves_to_a_price_that_another_customer_is_taking(
    merchant, renewing, monkeypatch
):
    price_id, newcomer = make_plan(merchant)["prices"][0]["id"], merchant.customer()["id"]

    def bill_slowly(subscription):
        time.sleep(0.5)
        return make_due_change(subscription)

    monkeypatch.setattr("subscriptions.services.subscribe.make_due_change", bill_slowly)
    race(
        [
            partial(subscribe, merchant.tenant, customer_id=newcomer, price_id=price_id, actor=SYSTEM),
            partial(update_subscription, merchant.tenant, renewing.id, {"price_id": price_id}, actor=SYSTEM),
        ]
    )

    assert Subscription.unscoped.filter(price=price_id, has_billed=True).count() == 2
