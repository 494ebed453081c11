import pytest
from playwright.sync_api import expect

from tests.support.browser import assert_sound
from tests.support.files import image_bytes
from tests.support.merchant import LINE
from tests.support.paying import BANK

pytestmark = pytest.mark.slow


def new_invoice(api):
    customer = api.post("/v1/customers", json={"name": "Ayu Lestari"}).json()["data"]
    body = {"customerId": customer["id"], "currency": "IDR", "lines": [LINE], "status": "open"}
    return api.post("/v1/invoices", json=body).json()["data"]


def session_path(api, invoice):
    [session] = api.get("/v1/checkout-sessions", params={"invoiceId": invoice["id"]}).json()["data"]
    return f"/checkout-sessions/{session['id']}"


def test_the_page_turns_to_paid_by_itself_after_a_qris_payment(open_page, live_api):
    invoice = new_invoice(live_api)
    page = open_page("phone", permissions=["clipboard-read", "clipboard-write"])
    page.goto(invoice["hostedInvoiceUrl"])
    page.get_by_text("Virtual Account").click()
    page.get_by_role("button", name="BCA").click()
    page.get_by_role("button", name="Copy Exact amount").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == "5000000"

    page.get_by_role("link", name="Choose another way to pay").click()
    page.get_by_role("button", name="QRIS").click()
    with page.expect_download() as saved:
        page.get_by_role("link", name="Save QR code").click()
    assert saved.value.suggested_filename == f"{invoice['number']}.png"
    assert_sound(page)

    live_api.post(f"/v1/test{session_path(live_api, invoice)}/simulate", json={"outcome": "paid"})

    page.get_by_role("link", name="View receipt").click()
    expect(page.get_by_role("main")).to_contain_text("QRIS")


def test_a_manual_transfer_with_proof_needs_no_javascript(open_page, live_api):
    live_api.put("/v1/adapters/manual", json={"bankAccounts": [BANK]}).raise_for_status()
    invoice = new_invoice(live_api)
    page = open_page("phone", java_script_enabled=False)
    page.goto(invoice["hostedInvoiceUrl"])
    page.get_by_role("button", name="Bank transfer").click()
    expect(page.get_by_role("main")).to_contain_text(BANK["accountNumber"])

    proof = {"name": "bukti.jpg", "mimeType": "image/jpeg", "buffer": image_bytes("JPEG")}
    page.get_by_label("Proof of transfer").set_input_files(proof)
    page.get_by_role("button", name="I have paid").click()
    expect(page.get_by_role("main")).to_contain_text("Proof received")

    live_api.post(f"/v1{session_path(live_api, invoice)}/confirm").raise_for_status()

    expect(page.get_by_role("link", name="View receipt")).to_be_visible()
    assert page.context.cookies() == []
