import re

from tests.portal.visitor import FEATURES, only, price_of


def test_each_feature_allows_its_own_change_and_no_other(visitor):
    merchant, card = visitor.merchant, visitor.save_card()
    up, down = price_of(merchant, "Max", 900_000), price_of(merchant, "Lite", 100_000)
    changes = dict(zip(FEATURES, ["cancel", "pause", f"plans/{up}", f"plans/{down}", "card"], strict=True))
    subscription = visitor.subscribe()
    # Pages that were opened before the merchant took the other features away.
    seals = {change: visitor.seal(f"{subscription.path}/{change}") for change in changes.values()}
    for feature, allowed in changes.items():
        merchant.patch(f"/plans/{subscription.plan['id']}", {"portalFeatures": only(feature)})
        assert re.findall(rf"{subscription.path}/(\w+)", visitor.get().text) == [allowed.partition("/")[0]]
        assert visitor.get(f"{subscription.path}/{allowed}").status_code == 200
        for change in seals.keys() - {allowed}:
            answer = visitor.post(f"{subscription.path}/{change}", seal=seals[change], card=card)
            assert answer.status_code == 403, (feature, change)


def test_only_public_paid_plans_of_the_same_currency_and_period_are_offered(visitor):
    merchant, subscription = visitor.merchant, visitor.subscribe()
    offered = [
        price_of(merchant, "Lite", 100_000),
        price_of(merchant, "Max", 900_000, ["selfServeDowngrade"]),
    ]
    plan_id = merchant.get("/plans").ok[0]["id"]
    special = {"currency": "IDR", "model": "flat", "unitAmount": 5}
    withheld = [
        price_of(merchant, "Private", 200_000, features=[]),
        price_of(merchant, "Free", 0),
        price_of(merchant, "Yearly", 200_000, interval="year"),
        price_of(merchant, "Dollars", 200_000, price={"currency": "USD"}),
        price_of(merchant, "Archived", 200_000, active=False),
        price_of(merchant, "Old", 200_000, price={"active": False}),
        merchant.post(f"/plans/{plan_id}/prices", special).ok["id"],
    ]
    assert re.findall(r"/plans/(\w+)", visitor.get(f"{subscription.path}/plans").text) == offered
    assert {visitor.agree(f"{subscription.path}/plans/{price}").status_code for price in withheld} == {403}


def test_the_amount_shown_for_a_change_of_plan_is_the_amount_billed(visitor):
    subscription = visitor.subscribe()
    price = price_of(visitor.merchant, "Max", 600_000, price={"taxMode": "exclusive"})
    path = f"{subscription.path}/plans/{price}"
    stale = visitor.seal(path)
    subscription.advance(15)

    page = visitor.post(path, seal=stale)
    # Half a month of 666,000 with PPN, less half a month of 300,000.
    assert page.status_code == 409
    assert "Rp183.000" in page.text
    assert "Rp849.000, on 1 May 2027" in page.text
    assert [visitor.agree(path).status_code for _ in range(2)] == [303, 403]
    assert "last invoice of Rp183.000" in visitor.get(f"{subscription.path}/cancel").text
    subscription.advance(15)
    assert [invoice["total"] for invoice in subscription.invoices] == [300_000, 849_000]


def test_pausing_and_canceling_name_their_dates_and_can_be_taken_back(visitor):
    subscription = visitor.subscribe()
    path, merchant = subscription.path, visitor.merchant
    visitor.agree(f"{path}/pause")
    subscription.advance(10)
    assert "ends on 1 May 2027" in visitor.get(f"{path}/cancel").text
    visitor.agree(f"{path}/cancel")
    assert merchant.get(path).ok["cancelAt"].startswith("2027-04-30T20:00")
    visitor.agree(f"{path}/keep")
    assert (subscription.status, merchant.get(path).ok["cancelAt"]) == ("paused", None)
    assert "Rp300.000, on 11 May 2027" in visitor.get(f"{path}/resume").text
    visitor.agree(f"{path}/resume")
    assert merchant.get(path).ok["currentPeriodEnd"].startswith("2027-05-10T20:00")

    merchant.post(f"{path}/cancel")
    assert merchant.get(path).ok["cancelAt"]
    assert visitor.agree(f"{path}/keep").status_code == 403


def test_cards_change_only_for_subscriptions_whose_plan_allows_it(visitor):
    merchant, spare, first = visitor.merchant, visitor.save_card(), visitor.save_card()
    free, fixed = visitor.subscribe(paymentTokenId=first), visitor.subscribe([], paymentTokenId=None)

    assert visitor.post(f"/cards/{spare}/use").status_code == 303
    assert [merchant.get(each.path).ok["defaultPaymentTokenId"] for each in (free, fixed)] == [spare, first]
    assert visitor.post(f"/cards/{first}/remove").status_code == 403
    assert "Rp300.000, on 1 May 2027" in visitor.get(f"/cards/{spare}/remove").text
    assert [visitor.post(f"/cards/{spare}/remove").status_code for _ in range(2)] == [303, 404]
    assert visitor.post(f"{free.path}/card", card=spare).status_code == 409
    assert visitor.post(f"{free.path}/card", card=first).status_code == 303
    assert merchant.get(free.path).ok["defaultPaymentTokenId"] == first
