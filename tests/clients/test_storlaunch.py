import csv
from io import StringIO

import pytest

from tests.support.merchant import LINE
from tests.support.published_client import ClientError, PublishedPackage


@pytest.fixture
def storlaunch(installation, live_key):
    with PublishedPackage("forjio-storlaunch", "storlaunch:StorlaunchClient") as package:
        yield package.client(base_url=installation.url, api_key=live_key.secret)


def test_the_client_issues_lists_retrieves_and_exports(storlaunch, live_api):
    customer = live_api.post("/v1/customers", json={"email": "sari@buyer.example"}).json()["data"]
    body = {"customerId": customer["id"], "currency": "IDR", "lines": [LINE]}
    older, newer = (storlaunch.api.billing_plugipay_invoice(json_body=body) for _ in range(2))

    assert (older["status"], older["amount"], older["taxAmount"]) == ("open", 5_000_000, 495_495)
    assert storlaunch.payment.invoices.get(older["id"]) == older
    assert storlaunch.payment.invoices.list({"limit": 1, "status": "open"}) == [newer]
    assert storlaunch.api.payment_invoices(cursor=newer["id"], customer_id=customer["id"]) == [older]
    rows = csv.DictReader(StringIO(storlaunch.api.payment_invoices_export_csv()))
    assert [(row["id"], row["customerEmail"], row["amount"]) for row in rows] == [
        (invoice["id"], "sari@buyer.example", "5000000") for invoice in (newer, older)
    ]
    assert live_api.get(older["pdfUrl"]).content.startswith(b"%PDF")
    with pytest.raises(ClientError, match="404 not_found"):
        storlaunch.payment.invoices.get("inv_missing")
