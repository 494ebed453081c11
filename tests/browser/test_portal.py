import pytest
from playwright.sync_api import expect

from tests.portal.visitor import FEATURES, only
from tests.support.browser import assert_sound
from tests.support.subscribing import PRICE

pytestmark = pytest.mark.slow


def test_a_customer_pays_upgrades_and_cancels_on_a_phone(open_page, live_api):
    def create(path, **body):
        return live_api.post(f"/v1/{path}", json=body).raise_for_status().json()["data"]

    customer = create("customers", name="Ayu Lestari")["id"]
    plan, _dearer = (
        create("plans", name=name, interval="month", prices=[PRICE | price], portalFeatures=only(*FEATURES))
        for name, price in [("Pro", {}), ("Max", {"unitAmount": 500_000})]
    )
    create("subscriptions", customerId=customer, planId=plan["id"], collectionMethod="send_invoice")
    link = create("portal-sessions", customerId=customer)["url"]
    page = open_page("phone")
    page.goto(link)
    assert_sound(page)

    page.get_by_role("link", name="Pay").click()
    page.get_by_role("button", name="QRIS").wait_for()
    assert page.evaluate("document.referrer") == ""
    page.get_by_role("button", name="QRIS").click()
    page.locator("[name=outcome][value=paid]").click()
    expect(page.get_by_role("link", name="View receipt")).to_be_visible()

    page = open_page("phone", java_script_enabled=False)
    page.goto(link)
    expect(page.get_by_role("main")).to_contain_text("Nothing to pay")
    page.get_by_role("link", name="Change plan").click()
    page.get_by_role("link", name="Choose Max").click()
    expect(page.get_by_role("main")).to_contain_text("Your next invoice is Rp700.000")
    page.get_by_role("button", name="Change plan").click()
    page.get_by_role("link", name="Cancel").click()
    page.get_by_role("button", name="Cancel subscription").click()
    expect(page.get_by_role("status")).to_contain_text("last invoice of Rp200.000")
    page.get_by_role("link", name="Receipts").click()
    expect(page.get_by_role("main")).to_contain_text("Rp300.000")
