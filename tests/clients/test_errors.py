"""Each error reaches a client's caller with its status, its code and the request's id."""

import hashlib
import hmac
import time
from contextlib import contextmanager

import pytest

from tests.support.installation import Installation
from tests.support.published_client import ClientError

CREATE_READING_KEY = """
from plugipay.workspaces.models import Workspace
from plugipay.workspaces.services.keys import create_key
from plugipay.workspaces.tenancy import SYSTEM, Tenant
tenant = Tenant(Workspace.objects.get(pk={account_id!r}), "test")
key, secret = create_key(tenant, name="Reader", scopes=["plugipay:customer:read"], actor=SYSTEM)
print(key.id, secret)
"""


@contextmanager
def refused(status, code, mentioning=""):
    with pytest.raises(ClientError) as raised:
        yield
    assert (raised.value.status, raised.value.code) == (status, code)
    assert mentioning in raised.value.message
    assert raised.value.request_id.startswith("req_")


def test_bad_input(sdk, new_invoice):
    with refused(400, "VALIDATION_ERROR", "lines[0].quantity"):
        new_invoice(lines=[{"description": "Kopi", "quantity": 1.5, "unitAmount": 1000}])
    with refused(400, "VALIDATION_ERROR", "Idempotency-Key"):
        sdk.request(method="POST", path=f"/api/v1/invoices/{new_invoice(status='open')['id']}/pay")


def test_bad_credentials(connect, package):
    with refused(401, "invalid_key"):
        connect(package, key_id="pk_test_unknown").customers.list()
    with refused(401, "invalid_signature"):
        connect(package, secret="sk_test_wrong").customers.list()


@pytest.mark.parametrize(("timestamp", "code"), [("soon", "invalid_timestamp"), ("-600", "timestamp_skew")])
def test_bad_timestamps(visitor, live_key, timestamp, code):
    """Signed by hand, since a client always reads its own clock."""
    if code == "timestamp_skew":
        timestamp = str(int(time.time()) + int(timestamp))
    signed = f"GET\n/api/v1/customers\n{timestamp}\n{hashlib.sha256().hexdigest()}"
    signature = hmac.new(live_key.secret.encode(), signed.encode(), "sha256").hexdigest()
    authorization = f"Plugipay-HMAC-SHA256 keyId={live_key.key_id}, scope=*, signature={signature}"
    headers = {"Authorization": authorization, "X-Plugipay-Timestamp": timestamp}
    response = visitor.get("/api/v1/customers", headers=headers)
    assert (response.status_code, response.json()["error"]["code"]) == (401, code)


def test_a_missing_scope(installation, live_key, connect, current_package, older_package):
    key_id, secret = installation.python(CREATE_READING_KEY.format(account_id=live_key.account_id)).split()
    for package in (current_package, older_package):
        reader = connect(package, key_id=key_id, secret=secret)
        assert reader.customers.list()["data"] == []
        with refused(403, "insufficient_scope", "plugipay:customer:write"):
            reader.customers.create(name="Sari")


def test_another_workspaces_invoice(installation, connect, package, new_invoice):
    other = installation.create_workspace(tax_rate="0.11")
    with refused(404, "not_found"):
        connect(package, key_id=other.key_id, secret=other.secret).invoices.get(new_invoice()["id"])


def test_conflicts(sdk, new_invoice):
    with refused(409, "conflict", "draft"):
        sdk.invoices.pay(new_invoice()["id"])

    unreachable = new_invoice(customer_id=sdk.customers.create(name="Walk-in")["id"], status="open")
    with refused(409, "no_recipient"):
        sdk.invoices.send_email(unreachable["id"])

    create = {"method": "POST", "path": "/api/v1/customers", "idempotency_key": "once"}
    assert sdk.request(**create, body={"name": "A"}) == sdk.request(**create, body={"name": "A"})
    with refused(409, "idempotency_key_reused"):
        sdk.request(**create, body={"name": "B"})


def test_a_body_over_the_limit(sdk):
    with refused(413, "payload_too_large"):
        sdk.customers.create(name="x" * 2**21)
    assert sdk.customers.list()["data"] == []


def test_charging_without_a_saved_method(sdk, new_invoice):
    sdk.checkout_settings.update({"defaultPayMode": "charge"})
    with refused(422, "payment_method_required"):
        sdk.invoices.pay(new_invoice(status="open")["id"])


def test_refused_mail(sdk, customer, new_invoice, live_smtp):
    live_smtp.refused.add(customer["email"])
    with refused(502, "mail_rejected", "No such mailbox"):
        sdk.invoices.send_email(new_invoice(status="open")["id"])


@pytest.mark.slow
def test_the_rate_limit(tmp_path, installation, live_key, connect, current_package, older_package):
    def burst(sdk):
        for _ in range(50):
            sdk.customers.list()

    with Installation(tmp_path, **{**installation.env, "PLUGIPAY_RATE_LIMIT": "1"}) as strict:
        strict.start(command="web")
        for package in (current_package, older_package):
            with refused(429, "rate_limited"):
                burst(connect(package, base_url=strict.url))
