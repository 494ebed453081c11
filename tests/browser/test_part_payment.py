import pytest
from playwright.sync_api import expect

from tests.browser.test_paying import new_invoice, session_path
from tests.support.browser import sign_in

pytestmark = pytest.mark.slow


def test_a_part_payment_leaves_the_remainder_to_pay_on_the_hosted_page(open_page, live_key, live_api):
    invoice = new_invoice(live_api)
    page = sign_in(open_page(), live_key.owner_email)
    page.goto(f"/dashboard/invoices/{invoice['id']}")
    dialog, main = page.get_by_role("dialog"), page.get_by_role("main")

    page.get_by_role("button", name="Record payment").click()
    expect(dialog.get_by_label("Amount")).to_have_value("5.000.000")
    dialog.get_by_label("Amount").fill("2,000,000")
    expect(dialog).to_contain_text("Rp2.000.000, which leaves Rp3.000.000 to pay.")
    dialog.get_by_role("button", name="Record payment").dblclick()
    expect(main).to_contain_text("Rp3.000.000 is still due.")

    page.goto(invoice["hostedInvoiceUrl"])
    expect(main).to_contain_text("Rp3.000.000")
    page.get_by_role("button", name="QRIS").click()
    expect(page.get_by_role("link", name="Save QR code")).to_be_visible()
    live_api.post(f"/v1/test{session_path(live_api, invoice)}/simulate", json={"outcome": "paid"})
    page.get_by_role("link", name="View receipt").click()

    expect(main).to_contain_text("Rp3.000.000 · QRIS")
    payments = live_api.get(f"/v1/invoices/{invoice['id']}/payments").json()["data"]
    assert [payment["amount"] for payment in payments] == [2_000_000, 3_000_000]
