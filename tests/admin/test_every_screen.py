"""Models come from the admin's registry. A new one needs a row in `add_rows`."""

import re

import pytest
from django.contrib import admin
from django.contrib.auth.models import Group
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import NoReverseMatch, reverse

from plugipay.core.admin_base import RecordAdmin
from plugipay.workspaces.models import User
from plugipay.workspaces.services.create_workspace import create_workspace
from tests.dashboard.payments.scenes import paid_online
from tests.support.merchant import LINE, Merchant
from tests.support.reminding import remind_and_opt_out
from tests.support.samples import Records

pytestmark = pytest.mark.slow

MARKUP = "<script>alert(1)</script>"
PROVIDER_KEY = "xnd_development_secret"
SCREENS = admin.site._registry


def url(model, view, *args):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}", args=args)


def add_rows():
    merchant = Merchant.create(MARKUP)
    customer = merchant.customer(name=MARKUP, metadata={"note": MARKUP})
    merchant.invoice("paid", customerId=customer["id"], lines=[LINE | {"description": MARKUP}])
    assert merchant.post("/refunds", {"chargeId": paid_online(merchant).id}).ok
    assert merchant.request("PUT", "/adapters/xendit", {"secretKey": PROVIDER_KEY}).ok
    assert Records(merchant).delivery
    assert Records(merchant).credit_note
    assert Records(merchant).subscription
    remind_and_opt_out(merchant)
    Group.objects.create(name=merchant.workspace_id)


@pytest.fixture
def rows(db):
    add_rows()
    rows = {model: model._default_manager.last() for model in SCREENS}
    assert [model for model, row in rows.items() if row is None] == []
    return rows


def test_every_page_loads_with_no_inline_script_or_style(operator, rows):
    pages = ["/admin/"]
    for model, row in rows.items():
        pages += [url(model, "changelist"), url(model, "change", row.pk)]
    for page in pages:
        response = operator.get(page)
        assert response.status_code == 200, page
        assert "| Plugipay</title>" in response.text
        assert PROVIDER_KEY not in response.text
        assert "field-encrypted" not in response.text
        assert not re.search(r"<script(?![^>]* src=)|<style| style=", response.text), page


def test_lists_search_and_filter_by_workspace_and_mode(operator, rows):
    empty = create_workspace(name="Empty", owner=User.objects.first())
    for model, row in rows.items():
        queries = ["q=nothing-like-this"]
        if hasattr(row, "tenant"):
            queries += ["mode__exact=live", f"workspace__id__exact={empty.pk}"]
            listing = operator.get(url(model, "changelist")).text
            assert "field-workspace" in listing
            assert "badge-test" in listing
        for query in queries:
            listing = operator.get(f"{url(model, 'changelist')}?{query}").context["cl"]
            assert listing.result_count == 0, (model, query)


def test_nothing_can_be_deleted(operator, rows):
    for model, row in rows.items():
        with pytest.raises(NoReverseMatch):
            url(model, "delete", row.pk)
        listing = url(model, "changelist")
        operator.post(f"{listing}{row.pk}/delete/", {"post": "yes"})
        response = operator.post(
            listing, {"action": "delete_selected", "_selected_action": row.pk, "post": "yes"}
        )
        assert not SCREENS[model].has_delete_permission(response.wsgi_request, row)
        assert model._default_manager.filter(pk=row.pk).exists()


def test_records_cannot_be_added_or_edited(operator, rows):
    records = [model for model in rows if isinstance(SCREENS[model], RecordAdmin)]
    assert {"Invoice", "Receipt", "LedgerEntry", "Event", "AuditEntry"} <= {m.__name__ for m in records}
    for model in records:
        assert operator.post(url(model, "add")).status_code == 403
        assert operator.post(url(model, "change", rows[model].pk)).status_code == 403


def test_query_counts_do_not_grow_with_a_list(operator, rows):
    def count(model):
        with CaptureQueriesContext(connection) as queries:
            operator.get(url(model, "changelist"))
        return len(queries)

    before = {model: count(model) for model in SCREENS}
    add_rows()
    assert {model: count(model) for model in SCREENS} == before
