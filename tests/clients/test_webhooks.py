"""A running installation, a real receiver, and the published client's `verify_webhook`."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from plugipay.runtime.workers import THREADS
from tests.support.published_client import ENVIRONMENTS, ClientError, PublishedPackage
from tests.support.receiver import Receiver
from tests.support.waiting import eventually

GUIDE = Path(__file__).resolve().parents[2] / "docs" / "webhooks.md"
LINES = [{"description": "Kopi ☕", "quantity": 1, "unitAmount": 125_000}]


@pytest.fixture
def receiver():
    with Receiver() as server:
        yield server


@pytest.fixture(scope="module")
def verify():
    # The package itself stands in for a client, so that its function can be called.
    with PublishedPackage("forjio-plugipay", "importlib:import_module") as package:
        verify_webhook = package.client(name="plugipay").verify_webhook
        yield lambda request, secret: verify_webhook(
            request.body, request.headers["X-Plugipay-Signature"], secret
        )


@pytest.mark.slow
def test_a_receiver_that_fails_hangs_and_recovers_gets_every_event(current_sdk, receiver, verify):
    hooks, accepted = current_sdk.webhook_endpoints, []
    stuck = [hooks.create(url=f"{receiver.url}/stuck") for _ in range(2 * THREADS["webhooks"])]
    flaky, healthy = (hooks.create(url=f"{receiver.url}/{name}") for name in ("flaky", "healthy"))
    troubles = [lambda handler: handler.hang(), lambda handler: handler.reply(500)]

    def behave(handler, request):
        if request.path == "/stuck":
            handler.hang()
        elif request.path == "/flaky" and troubles:
            troubles.pop()(handler)
        else:
            accepted.append(request)
            handler.reply(204)

    receiver.behave = behave
    customer = current_sdk.customers.create(name="Sari")
    for _ in range(2):
        invoice = current_sdk.invoices.create(customer_id=customer["id"], currency="IDR", lines=LINES)
        current_sdk.invoices.finalize(invoice["id"])
        current_sdk.invoices.void(invoice["id"])
    events = current_sdk.events.list(order="asc")["data"]

    def delivered(endpoint):
        found = hooks.list_deliveries(endpoint_id=endpoint["id"], status="succeeded")["data"]
        return len(found) == len(events) == 6 and found

    eventually(lambda: delivered(healthy) and len(receiver.types("/stuck")) == 2 * len(stuck))
    # No hanging request has ended yet, so the healthy endpoint waited for none.
    assert {row["attempts"] for row in hooks.list_deliveries(endpoint_id=stuck[-1]["id"])["data"]} == {0}
    for endpoint in stuck:
        hooks.delete(endpoint["id"])
    receiver.released.set()
    log = eventually(lambda: delivered(flaky))

    def by_invoice(found):
        return sorted(found, key=lambda event: event["data"]["object"]["id"])

    for endpoint in (flaky, healthy):
        own = [request for request in accepted if endpoint["url"].endswith(request.path)]
        assert by_invoice(verify(request, endpoint["secret"]) for request in own) == by_invoice(events)
        assert all(one.headers["Plugipay-Signature"] == one.headers["X-Plugipay-Signature"] for one in own)
    assert {tried["responseCode"] for row in log for tried in row["attemptLog"]} == {None, 500, 204}
    assert hooks.retry_delivery(log[0]["id"])["status"] == "pending"
    eventually(lambda: hooks.get_delivery(log[0]["id"])["attempts"] == log[0]["attempts"] + 1)
    assert hooks.update(flaky["id"], active=False)["active"] is False


def test_a_rotation_keeps_the_old_secret_working_until_it_is_finished(live_api, receiver, verify):
    endpoint = live_api.post("/v1/webhooks", json={"url": receiver.url}).json()["data"]
    path = f"/v1/webhooks/{endpoint['id']}"

    def next_request():
        receiver.requests.clear()
        live_api.post(f"{path}/test").raise_for_status()
        return eventually(lambda: receiver.requests)[0]

    for _ in range(2):
        new = live_api.post(f"{path}/rotate-secret").json()["data"]["secret"]
    during = next_request()
    assert verify(during, endpoint["secret"])
    first_only = during.headers["X-Plugipay-Signature"].rpartition(",")[0]
    during.headers.replace_header("X-Plugipay-Signature", first_only)
    assert verify(during, new)

    live_api.post(f"{path}/finish-rotation").raise_for_status()
    after = next_request()
    assert verify(after, new)
    with pytest.raises((ClientError, AssertionError), match="signature did not match"):
        verify(after, endpoint["secret"])


def test_both_clients_manage_endpoints(sdk, receiver):
    made = sdk.webhook_endpoints.create(url=receiver.url, events=["plugipay.invoice.*"])
    assert [row["id"] for row in sdk.webhook_endpoints.list()] == [made["id"]]
    sdk.webhook_endpoints.delete(made["id"])
    assert sdk.webhook_endpoints.list() == []


def test_the_guide_leads_to_a_verified_webhook(installation, live_key):
    script = "\n".join(re.findall(r"```python\n(.*?)```", GUIDE.read_text(), re.DOTALL))
    given = {"URL": installation.url, "KEY_ID": live_key.key_id, "SECRET": live_key.secret}
    done = subprocess.run(
        [ENVIRONMENTS / "forjio-plugipay" / "bin" / "python", "-I", "-c", script],
        env={**os.environ, **{f"PLUGIPAY_{name}": value for name, value in given.items()}},
        capture_output=True,
        text=True,
        timeout=30,
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("Verified plugipay.invoice.finalized.v1 for PLGP-")
