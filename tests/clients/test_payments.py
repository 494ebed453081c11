import pytest

from tests.support.paying import BANK
from tests.support.published_client import ClientError

URLS = {"success_url": "https://shop.example/thanks", "cancel_url": "https://shop.example/cart"}


def test_a_checkout_is_paid_receipted_and_refunded(sdk, customer, live_api, live_smtp):
    session, unwanted = (
        sdk.checkout_sessions.create(
            amount=250_000, currency="IDR", methods=["qris"], customer_id=customer["id"], **URLS
        )
        for _ in range(2)
    )
    assert sdk.checkout_sessions.cancel(unwanted["id"])["status"] == "canceled"

    live_api.post(f"/v1/test/checkout-sessions/{session['id']}/simulate", json={"outcome": "paid"})

    assert sdk.checkout_sessions.list(status="completed")["data"] == [
        sdk.checkout_sessions.get(session["id"])
    ]
    [receipt] = sdk.receipts.list(source_type="checkout_session")["data"]
    assert sdk.receipts.get(receipt["id"])["taxAmount"] == 24_775
    refund = sdk.refunds.create(source_type="checkout_session", source_id=session["id"], amount=50_000)
    assert (refund["status"], sdk.refunds.list()["data"]) == ("succeeded", [sdk.refunds.get(refund["id"])])
    assert any(refund["number"] in email["Subject"] for email in live_smtp.wait_for(customer["email"], 2))


def test_adapters_and_a_declined_charge(current_sdk):
    sdk = current_sdk
    sdk.adapters.update_manual(bank_accounts=[BANK])
    assert [adapter["kind"] for adapter in sdk.adapters.list()] == ["manual"]
    sdk.checkout_settings.update({"defaultPayMode": "charge"})
    customer = sdk.customers.create(name="Sari", default_payment_token_id="tok_test_declined")
    lines = [{"description": "Kopi", "amount": 50_000}]
    invoice = sdk.invoices.create(customer_id=customer["id"], currency="IDR", lines=lines, status="open")

    with pytest.raises(ClientError, match="422 insufficient_funds"):
        sdk.invoices.pay(invoice["id"])
