import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from plugipay.mail.models import Message
from subscriptions.demo import seed_subscriptions
from subscriptions.models import Plan, Subscription
from tests.subscriptions.conftest import first_of_march  # noqa: F401
from tests.support.dashboard import filled, signed_in
from tests.support.subscribing import Subscribed, make_plan
from tests.support.worker import run_due_jobs

pytestmark = pytest.mark.usefixtures("first_of_march")

ROOT = "/dashboard/subscriptions"
PLAN = {
    "name": "Pro",
    "unit_amount": "Rp 1.500.000,-",
    "currency": "IDR",
    "tax_mode": "inclusive",
    "interval": "month",
    "interval_count": 1,
    "trial_days": 0,
    "portal_features": ["selfServePause"],
}


def test_a_plan_is_made_repriced_and_archived(merchant, owner):
    too_long = owner.post(f"{ROOT}/plans/new", filled(**PLAN | {"interval_count": 121}))
    assert list(too_long.context["form"].errors) == ["interval_count"]
    page = owner.post(f"{ROOT}/plans/new", filled(**PLAN)).url
    assert list(owner.post(page, filled(**PLAN | {"unit_amount": "lots"})).context["form"].errors) == [
        "unit_amount"
    ]
    owner.post(page, filled(**PLAN | {"unit_amount": "49,90", "currency": "USD"}))
    owner.post(f"{ROOT}/prices/{Plan.unscoped.get().prices.first().id}/offer", filled())
    owner.post(f"{page}/edit", filled(**PLAN | {"name": "Plus"}))
    owner.post(f"{page}/offer", filled())

    [plan] = merchant.get("/plans").ok
    assert [(price["unitAmount"], price["active"]) for price in plan["prices"]] == [
        (1_500_000, False),
        (4990, True),
    ]
    assert (plan["name"], plan["active"]) == ("Plus", False)
    assert [name for name, on in plan["portalFeatures"].items() if on] == ["selfServePause"]


def test_a_form_sent_twice_subscribes_once_and_moves_the_clock_once(merchant, owner):
    form = filled(
        price_id=make_plan(merchant)["prices"][0]["id"],
        collection_method="charge_automatically",
        payment_token_id="tok_test_success",
        initial_discount="50.000",
    )
    assert "Choose a customer from the list." in owner.post(f"{ROOT}/new", form).text
    form["customer_id"] = merchant.customer()["id"]
    [page] = {owner.post(f"{ROOT}/new", form).url for _ in range(2)}
    shown = owner.get(page)
    assert "Pro (1–30 April 2027)" in shown.text
    skip = filled(days=shown.context["days_to_change"])
    for _ in range(2):
        owner.post(f"{page}/clock", skip)

    invoices = merchant.get("/invoices?order=asc").ok
    assert [(each["total"], each["status"]) for each in invoices] == [(250_000, "paid"), (300_000, "paid")]
    for linking in (f"invoices/{invoices[0]['id']}", f"customers/{form['customer_id']}"):
        assert page in owner.get(f"/dashboard/{linking}").text
    assert f"{page}/" not in signed_in(merchant, "read_only").get(page).text


def test_a_price_changes_only_for_the_amount_that_was_shown(merchant, owner):
    subscribed = Subscribed(merchant)
    price = make_plan(merchant, {"unitAmount": 610_000})["prices"][0]["id"]
    page = f"{ROOT}/{subscribed.id}/price"
    subscribed.advance(10)
    shown = owner.get(page, {"price": price})
    assert "Rp210.000 is added" in shown.text

    owner.post(page, filled(price=price, proration=220_000))
    assert Subscription.unscoped.get().price_id == subscribed.created["priceId"]
    owner.post(page, filled(price=price, proration=210_000))
    subscribed.advance(21)

    assert subscribed.invoices[1]["total"] == shown.context["preview"].total == 820_000


def test_the_page_says_what_each_change_did(merchant, owner):
    page = f"{ROOT}/{Subscribed(merchant).id}"
    for action, fields, words in [
        ("pause", {"resume_at": "2027-02-01"}, "Choose a time in the future."),
        ("pause", {"resume_at": "2027-03-09"}, "Resumes on 9 March 2027"),
        ("resume", {}, "Renews on 1 April 2027"),
        ("collection", {"collection_method": "send_invoice"}, "Email each invoice"),
        ("cancel", {"when": "period_end"}, "Ends on 1 April 2027"),
        ("cancel", {"when": "now"}, "Ended on 1 March 2027"),
    ]:
        assert words in owner.post(f"{page}/{action}", filled(**fields), follow=True).text


def test_a_failed_charge_follows_the_settings_and_shows_everywhere(merchant, owner):
    rules = {"after_last_retry": "void", "days_until_due": 7}
    settings = "/dashboard/settings/subscriptions"
    for typed in ("1.5", "0", "soon"):
        assert list(owner.post(settings, filled(**rules, retry_days=typed)).context["form"].errors) == [
            "retry_days"
        ]
    owner.post(settings, filled(**rules, retry_days="5; 2"))
    subscribed = Subscribed(merchant, trialDays=1, paymentTokenId="tok_test_declined")
    subscribed.advance(1)
    invoice = f"/dashboard/invoices/{subscribed.invoices[0]['id']}"
    assert "notice of the failed payment is waiting" in owner.get(invoice).text
    run_due_jobs("mail")

    assert "The next attempt is on 4 March 2027" in owner.get(f"{ROOT}/{subscribed.id}").text
    assert "notice of the failed payment" in owner.get(invoice).text
    assert "Invoice emailed" not in owner.get(invoice).text
    assert invoice in owner.get(f"/dashboard/mail/{Message.unscoped.get().id}").text
    assert "1 subscription is past due" in owner.get("/dashboard").text


def test_the_demo_sends_no_mail_and_lists_take_constant_queries(merchant, owner):
    def queries():
        with CaptureQueriesContext(connection) as made:
            owner.get(ROOT), owner.get(f"{ROOT}/plans"), owner.get(f"{ROOT}/new")
        return len(made)

    seed_subscriptions(merchant.tenant)

    assert not Message.unscoped.exists()
    overview = owner.get("/dashboard")
    assert "Rp3.250.000" in overview.text
    assert not overview.context["steps"][-1].done
    for query, statuses in [
        ("q=konten", {"past_due", "trialing"}),
        ("q=roti", {"active"}),
        ("status=paused", set()),
    ]:
        assert {row.status for row in owner.get(f"{ROOT}?{query}").context["page"].rows} == statuses
    before = queries()
    Subscribed(merchant, trialDays=1)
    assert queries() == before
