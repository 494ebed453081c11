"""Routes and settings are found by looking, so a new one is tested without being listed here."""

import re
from decimal import Decimal

import pytest
from django.apps import apps
from django.forms import Form
from django.test import Client

from plugipay.core.models import Job
from plugipay.customers.models import Customer
from plugipay.workspaces.models import AuditEntry, TenantModel, Workspace
from plugipay.workspaces.services.update_settings import update_settings
from plugipay.workspaces.tenancy import SYSTEM, Actor, Tenant
from tests.support import samples
from tests.support.dashboard import signed_in
from tests.support.dashboard_routes import page_routes
from tests.support.routes import api_routes
from tests.support.samples import Records, assert_succeeds, sample_request
from tests.support.worker import run_due_jobs

KEY = Actor("key", "pk_test")
WRITES = [
    route
    for route in api_routes()
    if route.prefix == "/v1" and route.endpoint.method != "GET" and route.name not in samples.PUBLIC_ROUTES
]
# Rows with no mode of their own, which belong to a row that has one.
PARTS = {"invoices.InvoiceLine": {"invoice__mode": "test"}, "core.Job": {"is_test": True}}
TEST_MODES_OWN = {"payments.SandboxOrder", "api.IdempotencyRecord"}
CHANGES = {
    "brandName": "Uji",
    "businessEmail": "uji@senja.example",
    "businessAddress": "Jl. Uji 1",
    "timeZone": "Asia/Jayapura",
    "locale": "id",
    "defaultPayMode": "charge",
    "enabledMethods": ["card"],
    "receiptTemplate": {"showTax": False, "taxRate": 0.12, "footerText": "Uji", "autoSend": False},
}


def everything_outside_test_mode():
    tables = {}
    for model in apps.get_models():
        if (label := model._meta.label) not in TEST_MODES_OWN:
            in_test_mode = {"mode": "test"} if issubclass(model, TenantModel) else PARTS.get(label, {})
            if hasattr(model, "series"):
                in_test_mode = {"series__contains": ":test:"}
            rows = model._base_manager.exclude(**in_test_mode).order_by("pk").values()
            tables[label] = [{**row, "test_settings": None} for row in rows]
    return tables


def other_values(workspace):
    """For every setting, a value that it does not have."""
    texts = {"time_zone": "Asia/Jayapura", "logo": f"{'0' * 64}.png", "accent_color": "#123456"}
    values = {}
    for field in filter(lambda field: field.editable, Workspace._meta.fields):
        current = getattr(workspace, field.name)
        if field.choices:
            values[field.name] = next(value for value, _ in field.choices if value != current)
        elif isinstance(current, bool):
            values[field.name] = not current
        elif isinstance(current, Decimal | int):
            values[field.name] = current * 2 or 1
        else:
            values[field.name] = texts.get(field.name, "uji@lain.example")
    return values


def settings_of(workspace, names):
    return {name: getattr(workspace, name) for name in names}


def trail(merchant):
    entries = AuditEntry.within(merchant.tenant).filter(action="settings.updated").order_by("id")
    return [entry.details["changes"] for entry in entries]


@pytest.fixture
def live(ppn_merchant):
    return ppn_merchant.with_key(mode="live")


@pytest.mark.slow
def test_no_write_with_a_test_key_changes_anything_outside_test_mode(ppn_merchant, live):
    Records(live).one_of_everything()
    Job.objects.all().delete()
    before = everything_outside_test_mode()

    for route in WRITES:
        body = CHANGES | {"defaultPayMode": None, "enabledMethods": None}
        extra = body if route.name == "PATCH /checkout/settings" else None
        request = sample_request(route, Records(ppn_merchant), body=extra)
        assert_succeeds(route, ppn_merchant.request(*request))
        assert everything_outside_test_mode() == before, route

    run_due_jobs("mail", "payments", "imports")
    assert everything_outside_test_mode() == before


def test_a_test_key_reads_back_its_settings_and_live_invoices_keep_theirs(ppn_merchant, live, mail_server):
    before = live.get("/checkout/settings").ok

    answer = ppn_merchant.patch("/checkout/settings", CHANGES).ok

    receipt = before["receiptTemplate"] | CHANGES["receiptTemplate"]
    assert {name: answer[name] for name in CHANGES} == CHANGES | {"receiptTemplate": receipt}
    assert (ppn_merchant.get("/checkout/settings").ok, live.get("/checkout/settings").ok) == (answer, before)
    for merchant in (ppn_merchant, live):
        invoice = merchant.invoice()
        merchant.post(f"/invoices/{invoice['id']}/send-email")
        page = Client().get(invoice["hostedInvoiceUrl"]).text
        assert ("Jl. Uji 1" in page, "PPN" in page) == (merchant is not live, merchant is live)
    replies = [email["Reply-To"] for email in mail_server.messages_to("alice@buyer.example")]
    assert replies == ["uji@senja.example", live.workspace.email]
    assert live.post(f"/invoices/{invoice['id']}/pay").ok["status"] == "paid"


def test_every_setting_can_differ_in_test_mode_however_it_is_reached(merchant):
    tenant, values = merchant.tenant, other_values(merchant.workspace)
    shared = settings_of(merchant.workspace, values)
    test_row, live_row = merchant.customer()["id"], merchant.with_key(mode="live").customer()["id"]

    update_settings(tenant, values, actor=KEY)
    merchant.tenant.workspace.save()

    rows = Customer.unscoped.select_related("workspace").in_bulk()
    for workspace in (tenant.workspace, merchant.tenant.workspace, rows[test_row].workspace):
        assert settings_of(workspace, values) == values
    for workspace in (
        merchant.workspace,
        Tenant(tenant.workspace, "live").workspace,
        rows[live_row].workspace,
    ):
        assert settings_of(workspace, values) == shared


def test_other_callers_change_both_modes(merchant):
    merchant.patch("/checkout/settings", {"brandName": "Uji", "businessPhone": "021"})
    tenant = merchant.tenant

    update_settings(tenant, {"name": "Baru"}, actor=SYSTEM)

    assert (tenant.workspace.name, tenant.workspace.phone) == ("Baru", "021")
    assert (merchant.workspace.name, merchant.workspace.phone) == ("Baru", None)
    merchant.with_key(mode="live").patch("/checkout/settings", {"businessPhone": "022"})
    assert merchant.get("/checkout/settings").ok["businessPhone"] == "022"


def test_no_settings_form_offers_a_test_keys_value_for_saving(merchant):
    values, owner = other_values(merchant.workspace), signed_in(merchant)
    update_settings(merchant.tenant, values, actor=KEY)
    offered = {}

    for route in page_routes():
        if route.name.startswith("settings") and not route.parameters and "GET" in route.needs:
            page = owner.get(route.url(None))
            if "Applies to both test and live mode" in page.text:
                forms = [each for each in page.context[0].flatten().values() if isinstance(each, Form)]
                shown = {name: form[name].initial for form in forms for name in form.initial.keys() & values}
                assert ("Test mode differs" in page.text) == bool(shown), route
                offered |= shown

    assert offered == settings_of(merchant.workspace, offered)
    assert offered.keys() >= {"name", "tax_rate", "default_pay_mode"}


def test_saving_in_the_dashboard_wins_again_in_test_mode(ppn_merchant, live):
    owner = signed_in(ppn_merchant)
    ppn_merchant.patch("/checkout/settings", CHANGES)
    page = owner.get("/dashboard/settings")
    assert re.search(r"Test mode differs.*Address: <b>Jl. Uji 1", page.text, re.DOTALL)

    unchanged = {name: value or "" for name, value in page.context["form"].initial.items()}
    assert "Test mode differs" not in owner.post("/dashboard/settings", unchanged, follow=True).text

    test, shared = (key.get("/checkout/settings").ok for key in (ppn_merchant, live))
    assert (test["brandName"], test["businessAddress"]) == (shared["brandName"], None)
    assert (test["receiptTemplate"]["taxRate"], shared["receiptTemplate"]["taxRate"]) == (0.12, 0.11)


def test_old_and_new_values_are_audited_in_the_mode_that_they_reach(ppn_merchant, live):
    ppn_merchant.patch("/checkout/settings", {"receiptTemplate": {"taxRate": 0.12}, "locale": "en"})
    ppn_merchant.patch("/checkout/settings", {"enabledMethods": ["card"]})
    typed = {"tax_enabled": "on", "tax_rate": "10", "tax_label": "PPN"}
    signed_in(ppn_merchant).post("/dashboard/settings/tax", typed)

    assert trail(ppn_merchant) == [
        {"tax_rate": {"old": "0.110000", "new": "0.12"}},
        {"enabled": {"old": None, "new": ["card"]}},
        {"tax_rate": {"old": "0.12", "new": "0.1"}},
    ]
    assert trail(live) == [{"tax_rate": {"old": "0.110000", "new": "0.1"}}]


def test_a_providers_secrets_stay_out_of_the_audit_trail(merchant):
    for merchant_id in ("G1", "G2"):
        body = {"serverKey": f"SB-Mid-server-secret-{merchant_id}", "merchantId": merchant_id}
        assert merchant.request("PUT", "/adapters/midtrans", body).ok

    first, second = AuditEntry.unscoped.filter(action="adapter.connected").order_by("id")
    assert second.details["changes"] == {"merchantId": {"old": "G1", "new": "G2"}}
    assert "secret" not in str(first.details)


def test_a_test_key_cannot_send_as_another_address_of_the_verified_domain(merchant, mail_server, settings):
    Workspace.objects.update(verified_sender_domain="senja.example")
    merchant.patch("/checkout/settings", {"businessEmail": "direktur@senja.example"})

    merchant.post(f"/invoices/{merchant.invoice()['id']}/send-email")

    [email] = mail_server.messages_to("alice@buyer.example")
    assert email["From"].addresses[0].addr_spec == settings.DEFAULT_FROM_EMAIL
