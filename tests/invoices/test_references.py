from invoices.models import Invoice
from subscriptions.models import Subscription
from tests.support.merchant import LINE
from tests.support.subscribing import in_trial


def test_a_subscription_must_exist_in_this_mode_and_be_the_customers(merchant):
    own, others = in_trial(merchant), in_trial(merchant)
    in_live = in_trial(merchant)["subscriptionId"]
    Subscription.unscoped.filter(id=in_live).update(mode="live")
    path = f"/invoices/{merchant.invoice('draft', **own)['id']}"
    new = {"customerId": own["customerId"], "currency": "IDR", "lines": [LINE]}

    for subscription_id, status in (("sub_1", 404), (in_live, 404), (others["subscriptionId"], 400)):
        given = {"subscriptionId": subscription_id}
        for answer in (
            merchant.post("/invoices", new | given),
            merchant.post("/billing/plugipay-invoice", new | given),
            merchant.patch(path, given),
        ):
            assert (answer.status, answer.error["field"]) == (status, "subscriptionId")
    assert merchant.patch(path, {"customerId": others["customerId"]}).error["field"] == "subscriptionId"
    assert Invoice.unscoped.get().subscription_id == own["subscriptionId"]
    assert merchant.patch(path, others).ok["subscriptionId"] == others["subscriptionId"]


def test_a_stored_draft_with_an_unknown_subscription_is_still_edited_and_issued(merchant):
    path = f"/invoices/{merchant.invoice('draft')['id']}"
    Invoice.unscoped.update(subscription_id="ours-7")

    assert merchant.patch(path, {"memo": "Mei", "subscriptionId": "ours-7"}).ok
    assert merchant.post(f"{path}/finalize").ok["subscriptionId"] == "ours-7"


def test_a_line_cannot_be_given_a_price(merchant):
    assert merchant.invoice(lines=[{**LINE, "priceId": "price_1"}])["lines"][0]["priceId"] is None
