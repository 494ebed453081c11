import pytest

from plugipay.mail.models import Message
from tests.support.paying import simulate, start_paying
from tests.support.subscribing import Subscribed, billing_run_later
from tests.support.worker import run_due_jobs

pytestmark = pytest.mark.usefixtures("first_of_march")


@pytest.fixture
def declining(merchant):
    """Its second invoice has just failed for the first time."""
    subscribed = Subscribed(merchant)
    merchant.patch(subscribed.path, {"defaultPaymentTokenId": "tok_test_declined"})
    assert subscribed.advance(31)["status"] == "past_due"
    return subscribed


def failure_mail():
    return list(Message.unscoped.filter(subject__contains="Payment failed").order_by("id"))


@pytest.mark.parametrize("ending", ["uncollectible", "void"])
def test_retries_follow_the_schedule_and_then_it_ends(merchant, declining, ending):
    merchant.patch("/subscriptions/settings", {"afterLastRetry": ending})
    attempts = []
    for _ in range(7):
        ended = declining.advance(1)
        attempts.append(declining.invoices[1]["collectionAttempts"])

    invoice = declining.invoices[1]
    assert attempts == [2, 2, 3, 3, 3, 3, 4]
    assert (ended["status"], ended["canceledReason"], invoice["status"]) == (
        "canceled",
        "failed_payment",
        ending,
    )
    assert invoice["metadata"]["failureCode"] == "insufficient_funds"
    assert [invoice["hostedInvoiceUrl"] in mail.text for mail in failure_mail()] == [True] * 4
    assert merchant.event_types().count("invoice.payment_failed") == 4
    declining.advance(90)
    assert len(declining.invoices) == 2


def test_paying_on_the_hosted_page_ends_dunning_and_its_card_is_used_from_then_on(merchant, declining):
    simulate(merchant, start_paying(merchant, declining.invoices[1], "card", save=True).session_id)

    assert declining.status == "active"
    declining.advance(31)
    assert [(invoice["status"], invoice["collectionAttempts"]) for invoice in declining.invoices] == [
        ("paid", 1)
    ] * 3
    assert len(failure_mail()) == 1


def test_downtime_does_not_use_up_the_retries_at_once(merchant, declining):
    billing_run_later(days=4)

    assert (declining.status, declining.invoices[1]["collectionAttempts"]) == ("past_due", 2)


def test_a_workspace_sets_its_own_schedule(merchant):
    assert merchant.patch("/subscriptions/settings", {"retryDays": [5, 2]}).error["field"] == "retryDays"
    merchant.patch("/subscriptions/settings", {"retryDays": [2]})

    subscribed = Subscribed(merchant, paymentTokenId=None)

    assert (subscribed.status, subscribed.invoices[0]["metadata"]["failureCode"]) == (
        "incomplete",
        "payment_method_required",
    )
    assert (subscribed.advance(1)["status"], subscribed.advance(1)["status"]) == ("incomplete", "canceled")


def test_canceling_now_stops_the_charges_and_leaves_the_invoice_open(merchant, declining):
    merchant.post(f"{declining.path}/cancel", {"at": "now"})

    declining.advance(60)

    assert [(invoice["status"], invoice["collectionAttempts"]) for invoice in declining.invoices[1:]] == [
        ("open", 1)
    ]


def test_changing_to_emailed_invoices_stops_charging_the_card(merchant, declining):
    merchant.patch(declining.path, {"collectionMethod": "send_invoice"})

    assert declining.advance(10)["status"] == "past_due"
    assert (declining.invoices[1]["status"], declining.invoices[1]["collectionAttempts"]) == ("open", 1)


def test_no_email_offers_to_keep_a_subscription_that_is_ending(merchant, declining):
    merchant.post(f"{declining.path}/cancel")

    declining.advance(1)

    assert sorted("keep your subscription" in mail.text for mail in failure_mail()) == [False, True]


def test_a_failure_email_that_still_waits_is_withdrawn_once_the_invoice_is_paid(merchant, declining):
    merchant.patch(declining.path, {"defaultPaymentTokenId": "tok_test_success"})
    declining.advance(1)

    run_due_jobs("mail")

    assert [mail.status for mail in failure_mail()] == ["withdrawn"]
