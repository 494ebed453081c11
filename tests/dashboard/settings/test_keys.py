import shlex

import pytest
from django.test import Client

from dashboard.settings.key_access import EXAMPLE_PATHS
from plugipay.workspaces.models import ApiKey, AuditEntry

URL = "/dashboard/settings/keys"


def filled_form(owner, **fields):
    submission = owner.get(f"{URL}/new").context["form"]["submission"].value()
    return {"submission": submission, "name": "Shop", "access": "full", **fields}


def run_curl(response):
    _curl, url, _flag, header = shlex.split(response.context["curl"])
    return Client().get(url, headers=dict([header.split(": ")])).status_code


def test_the_secret_is_shown_once_and_a_reload_makes_no_second_key(owner, merchant):
    form = filled_form(owner)
    created = owner.post(f"{URL}/new", form)
    secret = created.context["secret"]
    assert secret in created.text
    assert "no-store" in created["Cache-Control"]
    assert secret not in str([dict(owner.session), list(AuditEntry.unscoped.values())])
    assert "messages" not in created.cookies
    reloaded = owner.post(f"{URL}/new", form, follow=True).text
    assert "already created" in reloaded
    assert secret not in reloaded
    assert ApiKey.within(merchant.tenant).filter(name="Shop").count() == 1


@pytest.mark.parametrize("resource", EXAMPLE_PATHS)
def test_a_limited_key_gets_an_example_that_it_may_run(owner, resource):
    created = owner.post(f"{URL}/new", filled_form(owner, access="limited", **{f"level_{resource}": "read"}))
    assert created.context["key"].scopes == [f"plugipay:{resource}:read"]
    assert run_curl(created) == 200


def test_a_key_needs_some_access(owner):
    assert "at least one thing" in owner.post(f"{URL}/new", filled_form(owner, access="limited")).text


def test_last_use_is_shown_and_revoking_stops_the_key(owner):
    created = owner.post(f"{URL}/new", filled_form(owner))
    assert owner.get(URL).text.count("Never") == 2
    assert run_curl(created) == 200
    assert owner.get(URL).text.count("Never") == 1
    assert "Revoked" in owner.post(f"{URL}/{created.context['key'].id}/revoke", follow=True).text
    assert run_curl(created) == 401
