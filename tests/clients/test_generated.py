"""A client that a stock generator makes from a running server's schema."""

import os
import subprocess

import pytest

from tests.support.merchant import LINE
from tests.support.published_client import ENVIRONMENTS
from tests.support.subscribing import PRICE

pytestmark = pytest.mark.slow

TOOLS = ENVIRONMENTS / "openapi-python-client" / "bin"
PREAMBLE = """
import os, sys
from generated import AuthenticatedClient, models
client = AuthenticatedClient(os.environ["URL"], os.environ["SECRET"], raise_on_unexpected_status=True)
"""


def run(*command, folder, **env):
    # The generator formats its output with the ruff that it finds on the path.
    path = os.pathsep.join([str(TOOLS), os.environ["PATH"]])
    done = subprocess.run(command, cwd=folder, env={"PATH": path, **env}, capture_output=True, timeout=300)
    assert done.returncode == 0, (done.stdout + done.stderr).decode()
    return done.stdout


@pytest.fixture(scope="module")
def generated(installation, tmp_path_factory):
    """Any part of the schema that the generator would leave out is a warning, and fails."""
    folder = tmp_path_factory.mktemp("generated")
    with installation.http() as visitor:
        (folder / "openapi.json").write_bytes(visitor.get("/v1/openapi.json").content)
    options = ["--path=openapi.json", "--output-path=generated", "--meta=none", "--fail-on-warning"]
    run(TOOLS / "openapi-python-client", "generate", *options, folder=folder)
    return folder


@pytest.fixture
def call(generated, installation, live_key):
    """Runs lines of Python that have `client` and `models`, and gives what they print."""
    env = {"URL": installation.url, "SECRET": live_key.secret}
    return lambda *lines: run(TOOLS / "python", "-c", PREAMBLE + "\n".join(lines), folder=generated, **env)


@pytest.fixture
def data(live_api):
    return lambda method, path, body=None: (
        live_api.request(method, f"/v1{path}", json=body).raise_for_status().json()["data"]
    )


def differences(before, after):
    return {name: after[name] for name in after if after[name] != before[name] and name != "updatedAt"}


def test_renaming_a_plan_changes_its_name_alone(call, data):
    terms = {"trialDays": 14, "portalFeatures": {"selfServeCancel": True}, "active": False}
    plan = data("POST", "/plans", {"name": "Pro", "interval": "month", "prices": [PRICE], **terms})
    call(
        "from generated.api.plans_and_prices import patch_plans_plan_id as update",
        f"update.sync({plan['id']!r}, client=client, body=models.PlanChanges(name='Studio'))",
    )
    assert differences(plan, data("GET", f"/plans/{plan['id']}")) == {"name": "Studio"}


def test_one_billing_rule_changes_alone(call, data):
    rules = data("PATCH", "/subscriptions/settings", {"retryDays": [2, 9]})
    call(
        "from generated.api.subscriptions import patch_subscriptions_settings as update",
        "update.sync(client=client, body=models.BillingRulesChanges(days_until_due=30))",
    )
    assert differences(rules, data("GET", "/subscriptions/settings")) == {"daysUntilDue": 30}


def test_it_downloads_a_pdf_and_a_csv(call, data, live_api):
    body = {"customerId": data("POST", "/customers", {"name": "Sari"})["id"], "currency": "IDR"}
    invoice = data("POST", "/invoices", {**body, "lines": [LINE], "status": "open"})
    pdf = call(
        "from generated.api.invoices import get_invoices_invoice_id_invoice_pdf as download",
        f"sys.stdout.buffer.write(download.sync({invoice['id']!r}, client=client).payload.read())",
    )
    ledger = call(
        "from generated.api.reports import get_reports_ledger_csv as download",
        "sys.stdout.buffer.write(download.sync(client=client).encode())",
    )
    assert pdf.startswith(b"%PDF")
    assert invoice["number"].encode() in ledger
    assert ledger == live_api.get("/v1/reports/ledger.csv").content


def test_it_reads_what_the_server_answers(call, data):
    customer = data("POST", "/customers", {"name": "Sari"})
    body = {"customerId": customer["id"], "currency": "IDR", "lines": [LINE]}
    printed = call(
        "from generated.api.invoices import get_invoices, post_invoices",
        f"body = models.NewInvoice.from_dict({body})",
        "post_invoices.sync(client=client, body=body)",
        "print([(invoice.status, invoice.total) for invoice in get_invoices.sync(client=client).data])",
    )
    assert printed.decode().strip() == "[('draft', 5000000)]"
