from datetime import timedelta

import pytest
import time_machine
from django.db import IntegrityError, transaction

from invoices.models import Invoice
from plugipay.core import times
from plugipay.core.outbox.runner import due_jobs, run_job
from plugipay.mail.models import Message
from plugipay.workspaces.tenancy import SYSTEM
from subscriptions.models import Subscription
from subscriptions.selectors import monthly_recurring_revenue
from subscriptions.services.run import advance_clock, queue_due_subscriptions
from subscriptions.services.subscribe import subscribe
from tests.support.subscribing import PRICE, Subscribed, billing_run_later, make_plan

pytestmark = pytest.mark.usefixtures("first_of_march")


def totals(subscribed):
    return [invoice["total"] for invoice in subscribed.invoices]


def test_the_first_period_is_billed_and_charged_at_once(merchant):
    subscribed = Subscribed(merchant, initialDiscount=50_000)

    [invoice] = subscribed.invoices

    assert (subscribed.created["status"], invoice["status"], invoice["collectionAttempts"]) == (
        "active",
        "paid",
        1,
    )
    assert [(line["description"], line["priceId"]) for line in invoice["lines"]] == [
        ("Pro (1–31 March 2027)", subscribed.created["priceId"])
    ]
    assert invoice["periodEnd"] == subscribed.created["currentPeriodEnd"]
    assert [name for name in merchant.event_types() if name.startswith("invoice")] == [
        "invoice.created",
        "invoice.finalized",
        "invoice.paid",
    ]
    subscribed.advance(30)
    assert totals(subscribed) == [250_000]
    subscribed.advance(1)
    assert totals(subscribed) == [250_000, 300_000]


def test_nothing_is_billed_before_a_trial_ends_or_a_later_start(merchant):
    trial = Subscribed(merchant, make_plan(merchant, trialDays=14))
    later = Subscribed(merchant, startAt="2027-03-20")
    assert (trial.advance(13)["status"], later.advance(18)["status"]) == ("trialing", "incomplete")
    assert trial.invoices == later.invoices == []

    assert trial.advance(1)["status"] == later.advance(1)["status"] == "active"

    assert trial.invoices[0]["lines"][0]["description"] == "Pro (15 March – 14 April 2027)"
    assert later.invoices[0]["periodStart"] == "2027-03-19T17:00:00.000Z"


@pytest.mark.parametrize(
    ("tax_mode", "total", "tax"), [("inclusive", 300_000, 29_730), ("exclusive", 333_000, 33_000)]
)
def test_tax(ppn_merchant, tax_mode, total, tax):
    subscribed = Subscribed(ppn_merchant, make_plan(ppn_merchant, {"taxMode": tax_mode}))

    assert (totals(subscribed), ppn_merchant.balances()["tax_payable"]) == ([total], -tax)


def test_send_invoice_emails_it_and_charges_nothing(merchant):
    subscribed = Subscribed(merchant, collectionMethod="send_invoice")

    [invoice] = subscribed.invoices

    assert (subscribed.status, invoice["status"], invoice["dueAt"]) == (
        "active",
        "open",
        "2027-03-15T16:59:59.999Z",
    )
    assert Message.unscoped.get().source_id == invoice["id"]


def test_an_invoice_with_nothing_due_settles_itself(merchant):
    subscribed = Subscribed(merchant, initialDiscount=999_999, paymentTokenId=None)

    assert (subscribed.status, subscribed.invoices[0]["status"], totals(subscribed)) == (
        "active",
        "paid",
        [0],
    )


def test_after_downtime_each_missed_period_is_billed_once(merchant):
    subscribed = Subscribed(merchant, startAt="2027-01-31")

    for _ in range(2):
        billing_run_later(days=92)

    starts = [invoice["periodStart"][:10] for invoice in subscribed.invoices]
    assert starts == ["2027-01-30", "2027-02-27", "2027-03-30", "2027-04-29", "2027-05-30"]
    assert {invoice["status"] for invoice in subscribed.invoices} == {"paid"}
    with pytest.raises(IntegrityError), transaction.atomic():
        Invoice.unscoped.update(period_start=times.now())


def test_one_failing_subscription_stops_no_other(merchant):
    broken, sound = Subscribed(merchant), Subscribed(merchant)
    Subscription.unscoped.filter(id=broken.id).update(time_zone="Nowhere")

    with time_machine.travel(times.now() + timedelta(days=32)):
        queue_due_subscriptions()
        for job in due_jobs().filter(task="subscriptions.run"):
            run_job(job.pk)

    assert (len(broken.invoices), len(sound.invoices)) == (1, 2)


def test_paused_time_is_not_billed(merchant):
    subscribed = Subscribed(merchant)
    subscribed.advance(10)
    merchant.post(f"{subscribed.path}/pause", {"resumeAt": "2027-06-19"})
    assert subscribed.advance(99)["status"] == "paused"

    assert (subscribed.advance(21)["status"], len(subscribed.invoices)) == ("active", 1)
    subscribed.advance(1)

    # 21 paid days were left when it paused.
    assert subscribed.invoices[1]["lines"][0]["description"] == "Pro (10 July – 9 August 2027)"


@pytest.mark.parametrize(
    ("new_price", "later_totals"), [(610_000, [820_000, 610_000, 610_000]), (83_000, [0, 19_000, 83_000])]
)
def test_a_price_change_is_prorated_onto_the_next_invoice(merchant, new_price, later_totals):
    subscribed = Subscribed(merchant)
    subscribed.advance(10)
    price = merchant.post(f"/plans/{subscribed.plan['id']}/prices", PRICE | {"unitAmount": new_price}).ok

    merchant.patch(subscribed.path, {"priceId": price["id"]})
    subscribed.advance(85)

    assert totals(subscribed) == [300_000, *later_totals]


def test_canceling_at_the_periods_end_bills_only_an_upgrade_still_owed(merchant):
    subscribed = Subscribed(merchant)
    merchant.patch(
        subscribed.path, {"priceId": make_plan(merchant, {"unitAmount": 400_000})["prices"][0]["id"]}
    )
    scheduled = merchant.post(f"{subscribed.path}/cancel", {"reason": "user_request"}).ok
    assert (scheduled["status"], scheduled["cancelAt"]) == ("active", scheduled["currentPeriodEnd"])

    ended = subscribed.advance(90)

    assert (ended["status"], ended["canceledAt"], ended["canceledReason"]) == (
        "canceled",
        scheduled["cancelAt"],
        "user_request",
    )
    assert [(invoice["total"], invoice["status"]) for invoice in subscribed.invoices] == [
        (300_000, "paid"),
        (100_000, "paid"),
    ]
    assert merchant.post(f"{subscribed.path}/resume").refusal == (409, "conflict")


def test_what_plans_and_prices_refuse(merchant):
    subscribed = Subscribed(merchant)
    plan, price_path = subscribed.plan, f"/prices/{subscribed.created['priceId']}"
    tiered = merchant.post(
        f"/plans/{plan['id']}/prices", {"currency": "IDR", "model": "tiered", "tiers": [{}]}
    )
    assert (tiered.status, "not supported" in tiered.error["message"]) == (400, True)
    assert merchant.patch(price_path, {"active": True, "unitAmount": 1}).error["field"] == "unitAmount"
    assert merchant.delete(price_path).refusal == (409, "conflict")
    yearly = make_plan(merchant, interval="year")["prices"][0]["id"]
    assert merchant.patch(subscribed.path, {"priceId": yearly}).error["field"] == "priceId"
    body = {"customerId": subscribed.created["customerId"], "planId": plan["id"]}
    assert merchant.post("/subscriptions", body | {"startAt": "2007-03-01"}).error["field"] == "startAt"

    merchant.post(f"/plans/{plan['id']}/archive")

    assert merchant.post("/subscriptions", body).refusal == (409, "conflict")
    assert subscribed.advance(31)["status"] == "active"


def test_a_live_clock_does_not_move(merchant):
    live = merchant.with_key(mode="live")
    subscribed = Subscribed(live, paymentTokenId=None, collectionMethod="send_invoice")

    assert live.post("/test/clocks/advance", {"subscriptionId": subscribed.id, "days": 1}).status == 403


def test_monthly_recurring_revenue(merchant):
    Subscribed(merchant)
    Subscribed(merchant, make_plan(merchant, interval="year"))
    Subscribed(merchant, make_plan(merchant, {"currency": "USD"}, intervalCount=3))
    Subscribed(merchant, trialDays=7)

    assert monthly_recurring_revenue(merchant.tenant) == {"IDR": 325_000, "USD": 100_000}


def test_a_moved_clock_is_left_to_its_request_unless_that_dies(merchant):
    subscribed = Subscribed(merchant)
    advance_clock(merchant.tenant, subscribed.id, 31, actor=SYSTEM)

    billing_run_later(seconds=1)
    assert totals(subscribed) == [300_000]
    billing_run_later(seconds=61)
    assert totals(subscribed) == [300_000, 300_000]


def subscribed_but_not_run(merchant, **terms):
    ids = {"customer_id": merchant.customer()["id"], "plan_id": make_plan(merchant)["id"]}
    return subscribe(merchant.tenant, **ids, payment_token_id="tok_test_success", **terms, actor=SYSTEM)


@pytest.mark.parametrize(("days_back", "periods"), [(0, 1), (40, 2)])
def test_the_first_billing_is_left_to_its_request_unless_that_dies(merchant, days_back, periods):
    subscribed_but_not_run(merchant, start_at=times.now() - timedelta(days=days_back))
    statuses = Invoice.unscoped.values_list("status", flat=True)

    billing_run_later(seconds=1)
    assert list(statuses.all()) == ["open"]
    billing_run_later(seconds=61)
    assert list(statuses.all()) == ["paid"] * periods


def test_a_start_that_is_seconds_ahead_is_billed_on_time(merchant):
    subscribed_but_not_run(merchant, start_at=times.now() + timedelta(seconds=20))

    billing_run_later(seconds=21)

    assert Invoice.unscoped.get().status == "paid"
