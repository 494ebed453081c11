from datetime import timedelta
from functools import partial

import pytest

from invoices.models import Payment
from payments.models import SandboxOrder
from plugipay.ledger.verification import find_breaks
from subscriptions.models import Subscription
from subscriptions.services.run import run_subscription
from tests.support.paying import sweep_later
from tests.support.races import race
from tests.support.subscribing import Subscribed, billing_run_later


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
    assert (SandboxOrder.objects.count(), Payment.unscoped.count(), find_breaks()) == (1, 1, [])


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
