import pytest
from playwright.sync_api import expect

from tests.support.browser import VIEWPORTS, assert_sound, sign_in
from tests.support.smtp import new_address


@pytest.mark.parametrize("width", VIEWPORTS)
def test_from_sign_in_to_a_paid_invoice_and_its_receipt(open_page, live_key, live_api, live_smtp, width):
    address = new_address()
    page = sign_in(open_page(width), live_key.owner_email)
    dialog = page.get_by_role("dialog")
    assert_sound(page)

    page.get_by_role("link", name="Create your first invoice").click()
    page.wait_for_url("**/invoices/new")
    page.get_by_role("combobox", name="Customer").fill("Ayu Lestari")
    page.get_by_role("combobox", name="Customer").press("Enter")
    page.get_by_label("Email", exact=True).fill(address)
    page.get_by_label("Description").fill("Foto produk")
    page.get_by_label("Unit price").fill("Rp 1.500.000,-")
    page.get_by_role("button", name="Finalize…").click()
    dialog.get_by_role("button", name="Finalize invoice").dblclick()
    page.wait_for_url("**/invoices/inv_*")
    live_smtp.wait_for(address)

    page.get_by_role("button", name="Record payment").click()
    expect(dialog).to_contain_text("Rp1.500.000")
    dialog.get_by_label("Reference").fill("BCA 7781")
    assert_sound(page)
    dialog.get_by_role("button", name="Record payment").click()
    page.get_by_role("link", name="View receipt").first.click()

    expect(page.frame_locator("iframe").locator("body")).to_contain_text("BCA 7781")
    assert_sound(page)
    [invoice], [receipt] = (live_api.get(f"/v1/{path}").json()["data"] for path in ("invoices", "receipts"))
    assert (invoice["status"], receipt["amount"]) == ("paid", 1_500_000)
    assert receipt["number"] in live_smtp.wait_for(address, 2)[1]["Subject"]
    for path in ("", "/invoices", f"/customers/{invoice['customerId']}", "/mail"):
        page.goto(f"/dashboard{path}")
        expect(page.get_by_role("main")).to_contain_text("Kopi Senja" if path == "/mail" else "Rp1.500.000")
        assert_sound(page)
