import pytest

from tests.support.published_client import ClientError


def test_reports_follow_a_sale(current_sdk):
    sdk = current_sdk
    customer = sdk.customers.create(name="Sari")
    lines = [{"description": "Kopi", "amount": 250_000}]
    invoice = sdk.invoices.create(customer_id=customer["id"], currency="IDR", lines=lines, status="open")
    paid = sdk.invoices.pay(invoice["id"])
    span = {"from_": invoice["issuedAt"], "to": paid["paidAt"]}

    pnl = sdk.reports.pnl(**span)

    assert (pnl["revenue"], pnl["tax"], pnl["net"]) == (225_225, 24_775, 225_225)
    assert sdk.reports.cash_flow(**span)["totalInflow"] == 250_000
    assert sdk.reports.pnl(**span, currency="USD")["net"] == 0
    assert sdk.api.reports_pnl()["currency"] == "IDR"
    with pytest.raises(ClientError, match="400 VALIDATION_ERROR"):
        sdk.reports.cash_flow(from_="2026-02-02", to="2026-02-01")
