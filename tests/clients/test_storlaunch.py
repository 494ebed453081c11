import csv
from io import StringIO

import pytest

from tests.support.merchant import LINE
from tests.support.published_client import ClientError, PublishedPackage
from tests.support.receiver import Receiver
from tests.support.smtp import new_address
from tests.support.waiting import eventually


@pytest.fixture
def verifies():
    with PublishedPackage("forjio-storlaunch", "importlib:import_module") as package:
        verify_webhook = package.client(name="storlaunch").verify_webhook
        yield lambda request, secret: verify_webhook(
            request.body, request.headers["X-Storlaunch-Signature"], secret
        )


@pytest.fixture
def receiver():
    with Receiver() as server:
        yield server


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


def test_the_client_keeps_customers_and_reads_their_receipts(storlaunch, live_api):
    customers, receipts, address = storlaunch.payment.customers, storlaunch.payment.receipts, new_address()
    sari = customers.create({"email": address, "name": "Sari", "metadata": {"tier": "gold"}})
    budi = customers.create({"email": new_address()})
    sari = customers.update(sari["id"], {"name": "Sari Wulandari"})

    assert (sari["name"], sari["email"], sari["metadata"]) == ("Sari Wulandari", address, {"tier": "gold"})
    assert customers.get(sari["id"]) == sari == live_api.get(f"/v1/customers/{sari['id']}").json()["data"]
    assert customers.list() == [budi, sari]
    assert customers.list({"email": address}) == customers.list({"cursor": budi["id"]}) == [sari]

    body = {"customerId": sari["id"], "currency": "IDR", "lines": [LINE]}
    invoice = storlaunch.api.billing_plugipay_invoice(json_body=body)
    live_api.post(f"/v1/invoices/{invoice['id']}/pay", headers={"Idempotency-Key": "1"}).raise_for_status()

    [listed] = receipts.list({"customerId": sari["id"], "sourceType": "invoice"})
    assert receipts.list({"customerId": budi["id"]}) == []
    assert receipts.get(listed["id"]) == live_api.get(f"/v1/invoices/{invoice['id']}/receipt").json()["data"]
    assert storlaunch.api.payment_receipts_email(listed["id"])["to"] == address
    assert storlaunch.api.payment_delete_customers(budi["id"])["deleted"]


def test_the_client_manages_endpoints_and_verifies_what_they_get(storlaunch, receiver, verifies):
    hooks = storlaunch.payment.webhook_endpoints

    def test_event():
        receiver.requests.clear()
        assert hooks.send_test(made["id"])["endpointId"] == made["id"]
        return eventually(lambda: receiver.requests)[0]

    types = hooks.event_types()
    assert {"invoice.paid", "payment.succeeded"} <= set(types["storlaunch"])
    everything = types["storlaunch"] + types["plugipay"]
    made = hooks.create(url=receiver.url, events=everything, description="Shop", active=False)
    assert (made["active"], made["events"]) == (False, everything)

    resumed = hooks.update(made["id"], active=True, events=["invoice.paid"])
    assert (resumed["active"], resumed["description"], "secret" in resumed) == (True, "Shop", False)
    assert hooks.list() == [hooks.get(made["id"])] == [resumed]
    assert verifies(test_event(), made["secret"])

    secret = hooks.update(made["id"], rotate_secret=True)["secret"]
    request = test_event()
    assert (verifies(request, secret), verifies(request, made["secret"])) == (True, False)

    assert hooks.delete(made["id"]) == {"id": made["id"], "deleted": True}
    assert hooks.list() == []
