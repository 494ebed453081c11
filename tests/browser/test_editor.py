import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import VIEWPORTS, assert_sound, sign_in

pytestmark = pytest.mark.slow


def type_and_enter(page, *texts):
    for text in texts:
        page.keyboard.insert_text(text)
        page.keyboard.press("Enter")


@pytest.mark.parametrize("width", VIEWPORTS)
def test_an_invoice_is_written_and_finalized_by_keyboard(open_page, live_key, live_api, width):
    customer = live_api.post("/v1/customers", json={"name": "Alice Wijaya"}).json()["data"]
    past = {"description": "Logo design", "quantity": 1, "unitAmount": 1_500_000}
    live_api.post("/v1/invoices", json={"customerId": customer["id"], "currency": "IDR", "lines": [past]})
    page = sign_in(open_page(width), live_key.owner_email)
    page.goto("/dashboard/invoices/new")
    keys, sheet = page.keyboard, page.frame_locator("iframe").locator("body")

    page.get_by_role("combobox", name="Customer").focus()
    type_and_enter(page, "alice")
    expect(sheet).to_contain_text("Alice Wijaya")
    keys.press("Control+a")
    type_and_enter(page, "Budi Santoso")
    expect(page.get_by_label("Email", exact=True)).to_be_focused()
    keys.insert_text("budi@buyer.example")

    page.get_by_label("Description").focus()
    keys.insert_text("logo")
    expect(page.get_by_role("option", name="Logo design Rp1.500.000")).to_be_visible()
    keys.press("ArrowDown")
    assert_sound(page)
    keys.press("Enter")
    type_and_enter(page, "2")
    keys.press("Enter")
    type_and_enter(page, "Printing", "1", "Rp 250.000,-")
    page.get_by_role("button", name="Remove line").last.press("Enter")
    keys.press("Alt+ArrowUp")
    expect(page.get_by_label("Description").first).to_be_focused()
    expect(sheet).to_contain_text(re.compile("Printing.*Logo design"))
    expect(page.get_by_text("2 × Rp1.500.000 = Rp3.000.000")).to_be_visible()

    page.get_by_role("button", name="Add 11%").press("Enter")
    expect(page.get_by_label("PPN added on top", exact=True).first).to_have_value("357.500")

    # An answer that arrives after a later one is dropped.
    held = []
    page.route("**/preview", lambda route: held.append(route), times=1)
    with page.expect_request("**/preview"):
        page.get_by_label("Discount").fill("25")
    page.get_by_label("Discount").fill("250.000")
    expect(sheet).to_contain_text("Rp3.330.000")
    with page.expect_request_finished():
        held[0].continue_()
    assert_sound(page)
    assert page.locator("output").inner_text() == "Rp3.330.000"
    expect(page.get_by_label("Discount")).to_be_focused()

    page.once("dialog", lambda warning: warning.dismiss())
    with page.expect_event("dialog"):
        page.locator(".crumb").click(no_wait_after=True)

    page.get_by_role("button", name="Finalize…").press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("Finalize this invoice for Rp3.330.000?")
    expect(page.get_by_label("Email it to budi@buyer.example")).to_be_checked()
    page.get_by_role("button", name="Finalize invoice").press("Enter")
    page.wait_for_url("**/invoices/inv_*")

    (invoice,) = live_api.get("/v1/invoices?status=open").json()["data"]
    assert [line["description"] for line in invoice["lines"]] == ["Printing", "Logo design"]
    assert (invoice["tax"], invoice["total"]) == (330_000, 3_330_000)
