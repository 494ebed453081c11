"""Every dashboard route against a stranger, another workspace's member, the other mode, and each role."""

from uuid import uuid4

import pytest
from django.apps import apps
from django.test import Client

from dashboard.roles import PERMISSIONS, Permission
from plugipay.workspaces.models import Workspace
from tests.support.dashboard import signed_in
from tests.support.dashboard_routes import PageRecords, page_routes
from tests.support.merchant import Merchant

ROUTES = [route for route in page_routes() if route.needs]
SECRET = "Rahasia"
# These belong to the workspace, whichever mode is on.
SHARED_BY_MODES = {"invitation_id", "member_id", "workspace_id"}
# A reader may send these, which change only their own session or profile, or nothing.
READERS_POSTS = {"switch", "language", "profile", "workspace-leave", "invoices-download"}


class Secretive(Merchant):
    def customer(self, **fields):
        return super().customer(**{"name": f"{SECRET} Wijaya", **fields})


@pytest.fixture
def records(db):
    return PageRecords(Secretive.create(f"Toko {SECRET}"))


def everything_of(merchant):
    owned = [model for model in apps.get_models() if hasattr(model, "workspace_id")]
    rows = [model._base_manager.filter(workspace=merchant.workspace_id).order_by("pk") for model in owned]
    return [list(each.values()) for each in (Workspace.objects.filter(pk=merchant.workspace_id), *rows)]


def send(client, method, url, **fields):
    if method == "GET":
        return client.get(url, fields)
    return client.post(url, {**fields, "once": uuid4().hex})


def test_every_view_is_guarded_and_a_reader_can_change_nothing():
    assert [route.name for route in page_routes() if not route.needs] == ["workspace-new"]
    assert {route.name for route in ROUTES if route.needs.get("POST") == Permission.VIEW} == READERS_POSTS


@pytest.mark.parametrize("route", [route for route in ROUTES if route.parameters], ids=str)
def test_an_object_is_found_only_in_its_own_workspace_and_mode(records, route):
    url, merchant = route.url(records), records.merchant
    outsiders = [signed_in(Merchant.create())]
    if set(route.parameters) - SHARED_BY_MODES:
        outsiders.append(signed_in(merchant.with_key(mode="live")))
    insider, before = signed_in(merchant), everything_of(merchant)

    for method in route.methods:
        assert [send(outsider, method, url).status_code for outsider in outsiders] == [404] * len(outsiders)

    assert everything_of(merchant) == before
    assert send(insider, route.methods[0], url).status_code in (200, 302)


@pytest.mark.slow
def test_no_page_shows_or_changes_another_workspace_whatever_ids_it_is_given(records):
    records.one_of_everything()
    ids = {
        "customer": records.customer,
        "invoice": records.draft,
        "template": records.template,
        "workspace": records.workspace,
    }
    ids |= {f"{name}_id": value for name, value in ids.items()}
    outsider, before = signed_in(Merchant.create()), everything_of(records.merchant)

    for route in (route for route in ROUTES if not route.parameters):
        for method in route.methods:
            for fields in ({}, ids, {"q": "wijaya"}):
                response = send(outsider, method, route.url(records), **fields)
                assert response.status_code < 500
                assert SECRET.encode() not in response.getvalue(), route

    assert everything_of(records.merchant) == before


def test_each_route_refuses_a_stranger_and_every_role_that_lacks_its_permission(records):
    urls = {route.name: route.url(records) for route in ROUTES}
    clients = {role: signed_in(records.merchant, role) for role in ("read_only", "member")}
    before = everything_of(records.merchant)

    for route in ROUTES:
        for method in route.methods:
            assert send(Client(), method, urls[route.name])["Location"].startswith("/accounts/login/")
            for role, client in clients.items():
                if route.needs[method] not in PERMISSIONS[role]:
                    assert send(client, method, urls[route.name]).status_code == 403, (route, role)

    assert everything_of(records.merchant) == before


def test_a_form_from_before_a_mode_switch_saves_nothing(merchant, owner):
    owner.post("/dashboard/switch", {"mode": "live"})

    refused = owner.post(
        "/dashboard/customers/new", {"name": "Uji", "tenant": f"{merchant.workspace_id}:test"}
    )

    assert (refused.status_code, merchant.with_key(mode="live").get("/customers").data) == (409, [])
