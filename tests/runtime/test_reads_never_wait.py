"""Reads behind a long SQLite write. One that waits for the lock is answered 503, or not at all."""

import sqlite3
from contextlib import closing, contextmanager
from datetime import timedelta

import pytest
import time_machine
from django.contrib import admin
from django.db import connection
from django.test import Client
from django.urls import reverse

from payments.models import Attempt
from plugipay.core import times
from plugipay.core.db.notes import write_kept_notes
from plugipay.workspaces.models import ApiKey, AuditEntry, User
from tests.invoices.test_views_noted import PHONE
from tests.support.dashboard import signed_in
from tests.support.dashboard_routes import PageRecords, page_routes
from tests.support.routes import api_routes
from tests.support.samples import sample_request

SCREENS = list(admin.site._registry)

pytestmark = [
    pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL has no single write lock"),
    pytest.mark.django_db(transaction=True),
]


@pytest.fixture(autouse=True)
def own_notes(settings, tmp_path):
    settings.DATA_DIR = tmp_path


@contextmanager
def long_write():
    """Yields the statements that would have waited for it. They fail at once, to keep the test quick."""
    waited, patient = [], True

    def watch(execute, sql, params, many, context):
        nonlocal patient
        if sql.startswith("PRAGMA busy_timeout"):
            patient = int(sql.split()[-1]) > 1000
            return None
        try:
            return execute(sql, params, many, context)
        except Exception:
            waited.extend([sql] * patient)
            raise

    connection.cursor().execute("PRAGMA busy_timeout = 0")
    try:
        with closing(sqlite3.connect(connection.settings_dict["NAME"])) as writer:
            writer.execute("BEGIN IMMEDIATE")
            with connection.execute_wrapper(watch):
                yield waited
    finally:
        connection.close()


def test_no_get_waits(merchant):
    records = PageRecords(merchant)
    gets = [route for route in api_routes() if route.prefix == "/v1" and route.endpoint.method == "GET"]
    calls = [sample_request(route, records) for route in gets]
    pages = [route.url(records) for route in page_routes() if "GET" in (route.needs or ["GET"])]
    pages += [reverse(f"admin:{model._meta.label_lower.replace('.', '_')}_changelist") for model in SCREENS]
    pages += [reverse("admin:invoices_invoice_change", args=[records.open_invoice])]
    portal = merchant.post("/portal-sessions", {"customerId": records.customer}).ok["url"]
    invoice, receipt = f"/c/{records.open_invoice}", f"/r/{records.receipt}"
    public = [invoice, f"{invoice}/invoice.pdf", receipt, f"{receipt}/receipt.pdf", portal, "/healthz"]
    public += [f"/c/{records.session}", "/accounts/login/", "/accounts/password/reset/"]
    owner = signed_in(merchant)
    User.objects.filter(pk=owner.user.pk).update(is_staff=True, is_superuser=True)
    ApiKey.unscoped.update(last_used_at=None)

    with long_write() as waited:
        statuses = {call[1]: merchant.request(*call).status for call in calls}
        statuses |= {url: owner.get(url).status_code for url in pages}
        assert [url for url, status in statuses.items() if status not in (200, 302, 404, 409)] == []
        assert {Client().get(url, headers=PHONE, follow=True).status_code for url in public} == {200}
    assert waited == []


def test_a_view_and_a_keys_use_are_written_afterwards_with_their_own_time(merchant, settings):
    page, moment = f"/c/{merchant.invoice()['id']}", times.now() + timedelta(minutes=5)
    views = AuditEntry.unscoped.filter(action="invoice.viewed").values_list("created_at", flat=True)

    with long_write():
        for later in (0, 0, 2):
            with time_machine.travel(moment + timedelta(minutes=later), tick=False):
                assert Client().get(page, headers=PHONE).status_code == 200
                assert merchant.get("/invoices").ok
        write_kept_notes()
    assert not views.exists()
    assert len(list((settings.DATA_DIR / "notes").iterdir())) == 4

    (settings.DATA_DIR / "notes" / "0-damaged").write_text('["keys')
    write_kept_notes()
    assert list(views) == [moment]
    assert ApiKey.unscoped.get(pk=merchant.key.pk).last_used_at == moment + timedelta(minutes=2)
    assert list((settings.DATA_DIR / "notes").iterdir()) == []


def test_a_session_is_neither_lost_nor_revived(merchant, settings):
    stays, changed_password = signed_in(merchant), signed_in(merchant)
    changed_password.user.set_password("another-long-password")
    changed_password.user.save()
    settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = "a-new-secret-key", [settings.SECRET_KEY]

    def statuses():
        return [client.get("/dashboard").status_code for client in (stays, changed_password)]

    with long_write() as waited:
        assert statuses() == [200, 302]
    assert waited == []
    assert statuses() == statuses() == [200, 302]
    assert stays.session["workspace"] == merchant.workspace_id


def test_a_customer_who_returns_from_paying_is_not_held_up(merchant):
    attempt = Attempt.unscoped.get(pk=PageRecords(merchant).attempt)
    Attempt.unscoped.filter(pk=attempt.pk).update(status="pending")

    with long_write() as waited:
        assert Client().get(reverse("payment-return", args=[attempt.pk])).status_code == 302
    assert waited == []


def test_a_write_that_runs_out_of_patience_is_told_to_try_again(merchant):
    owner = signed_in(merchant)

    with long_write() as waited:
        assert merchant.post("/customers", {"name": "Sari"}).refusal == (503, "unavailable")
        page = owner.post(reverse("dashboard:language"), {"locale": "id"})
    assert (page.status_code, page["Retry-After"]) == (503, "5")
    assert len(waited) == 2
