import pytest


@pytest.fixture
def subscribe(current_sdk):
    plan = current_sdk.plans.create(name="Pro", interval="month", currency="IDR", amount=300_000)
    customer = current_sdk.customers.create(name="Sari")
    ids = {"customer_id": customer["id"], "plan_id": plan["id"], "price_id": plan["prices"][0]["id"]}
    return lambda: current_sdk.subscriptions.create(**ids, payment_token_id="tok_test_success")["id"]


def test_a_year_of_billing_then_a_decline_that_recovers_and_one_that_does_not(current_sdk, subscribe):
    sdk, subscription_id = current_sdk, subscribe()

    def advance(days, token=None):
        if token:
            sdk.subscriptions.update(subscription_id, default_payment_token_id=token)
        return sdk.api.test_clocks_advance(subscription_id=subscription_id, days=days)["status"]

    def invoices():
        listed = sdk.api.invoices_list(subscription_id=subscription_id, order="asc")
        return [(invoice["status"], invoice["collectionAttempts"]) for invoice in listed]

    assert (advance(360), invoices()) == ("active", [("paid", 1)] * 12)
    # The thirteenth period starts on day 365 or 366.
    assert advance(6, "tok_test_declined") == "past_due"
    assert (advance(3, "tok_test_success"), invoices()[12][0]) == ("active", "paid")
    assert (advance(45, "tok_test_declined"), invoices()[13:]) == ("canceled", [("uncollectible", 4)])


def test_each_client_manages_plans_and_subscriptions(sdk, customer):
    plan = sdk.plans.create(name="Basic", interval="week", currency="IDR", amount=50_000)
    ids = {"customer_id": customer["id"], "plan_id": plan["id"], "price_id": plan["prices"][0]["id"]}
    made = sdk.subscriptions.create(**ids, trial_days=7)["id"]

    states = [
        act(made)["status"]
        for act in (sdk.subscriptions.get, sdk.subscriptions.pause, sdk.subscriptions.resume)
    ]

    assert states == ["trialing", "paused", "trialing"]
    assert sdk.subscriptions.cancel(made, at="now") == sdk.subscriptions.list(status="canceled")["data"][0]
    assert sdk.plans.update(plan["id"], name="Starter")["name"] == "Starter"
    assert [sdk.plans.archive(plan["id"])] == sdk.plans.list(active=False)["data"]
