from functools import partial

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from plugipay.core.errors import Refusal
from plugipay.workspaces.models import Membership, User, Workspace
from plugipay.workspaces.services.team import change_role, leave_workspace
from tests.dashboard.accounts.conftest import audited, is_signed_in, sign_in
from tests.support.dashboard import signed_in
from tests.support.merchant import PASSWORD, Merchant
from tests.support.races import race

TEAM = "/dashboard/settings/team"
NEW_WORKSPACE = "/dashboard/workspaces/new"
SIGN_UP = "/accounts/signup/"


def act(client, user, action, role=""):
    url = f"{TEAM}/{user.memberships.get().pk}/{action}"
    return client.post(url, {"role": role}, HTTP_REFERER=TEAM, follow=True)


def test_an_admin_manages_everyone_but_owners(merchant):
    admin, member = signed_in(merchant, "admin"), signed_in(merchant, "member")
    assert act(admin, admin.user, "role", "owner").status_code == 403
    assert act(admin, merchant.owner, "role", "member").status_code == 403
    assert act(admin, merchant.owner, "remove").status_code == 403
    assert act(admin, Merchant.create().owner, "remove").status_code == 404
    assert "roles listed" in act(admin, member.user, "role", "king").text

    act(admin, member.user, "role", "read_only")
    assert member.user.memberships.get().role == "read_only"
    act(admin, member.user, "remove")
    assert member.get("/dashboard/profile").url == NEW_WORKSPACE
    assert audited(merchant) == ["member.role_changed", "member.removed"]


def test_the_last_owner_stays(merchant):
    last = merchant.owner
    client, leave = sign_in(last.email), f"/dashboard/workspaces/{merchant.workspace_id}/leave"
    User.objects.filter(pk=signed_in(merchant).user.pk).update(is_active=False)
    assert "needs an owner" in act(client, last, "role", "admin").text
    assert "needs an owner" in act(client, last, "remove").text
    assert "needs an owner" in client.post(leave, HTTP_REFERER=TEAM, follow=True).text

    signed_in(merchant)
    assert "You have left" in client.post(leave, follow=True).text
    assert not last.memberships.exists()


@pytest.mark.parametrize("way", ["leave", "demote each other"])
def test_owners_acting_at_once_leave_one(transactional_db, way):
    merchant = Merchant.create()
    signed_in(merchant)
    workspace = merchant.workspace
    first, second = workspace.memberships.select_related("user")

    def step_down(own, other):
        try:
            if way == "leave":
                leave_workspace(workspace, own.user)
            else:
                change_role(workspace, other.pk, "admin", by=own.user)
        except Refusal:
            return "refused"
        return "done"

    assert sorted(race([partial(step_down, first, second), partial(step_down, second, first)])) == [
        "done",
        "refused",
    ]
    assert Membership.objects.filter(role="owner").count() == 1


def test_the_team_page_has_a_constant_query_count_and_escapes_names(merchant, owner):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            owner.get(TEAM)
        return len(captured)

    owner.get(TEAM)
    before = queries()
    for role in "admin", "member", "read_only":
        signed_in(merchant, role)
    assert queries() == before
    User.objects.update(name="<i>Sari</i>")
    Workspace.objects.update(name="<i>Senja</i>")
    assert "<i>" not in owner.get(TEAM).text + owner.get("/dashboard/profile").text


def test_the_profile_changes_name_and_language(merchant):
    client = signed_in(merchant, "read_only")
    saved = client.post("/dashboard/profile", {"name": "Sari", "locale": "id"}, follow=True)
    assert "Profil Anda sudah disimpan" in saved.text
    assert User.objects.get(pk=client.user.pk).name == "Sari"


def test_with_sign_up_closed_only_owners_and_operators_make_workspaces(client, merchant, owner):
    assert (
        client.post(SIGN_UP, {"name": "S", "email": "s@senja.example", "password": PASSWORD}).status_code
        == 403
    )
    admin = signed_in(merchant, "admin")
    assert admin.post(NEW_WORKSPACE, {"name": "Side job"}).status_code == 403
    assert [NEW_WORKSPACE in person.get(TEAM).text for person in (owner, admin)] == [True, False]
    client.force_login(User.objects.create_user("former@senja.example"))
    assert "not in a workspace" in client.get("/dashboard", follow=True).text
    assert Workspace.objects.count() == 1

    client.force_login(User.objects.create_superuser("ops@plugipay.example"))
    for allowed in owner, client:
        allowed.post(NEW_WORKSPACE, {"name": "Second"})
        request = allowed.get("/dashboard/profile").wsgi_request
        assert (request.tenant.workspace.name, request.membership.role) == ("Second", "owner")


def test_open_sign_up_leads_to_a_first_workspace(client, merchant, settings):
    settings.OPEN_SIGNUP = True
    details = {"name": "Sari", "email": merchant.owner.email.upper(), "password": "kopi-tubruk-pagi"}
    assert "already has an account" in client.post(SIGN_UP, details).text
    assert not is_signed_in(client)

    landed = client.post(f"{SIGN_UP}?lang=id", details | {"email": "sari@senja.example"}, follow=True)
    assert "Buat ruang kerja" in landed.text
    client.post(NEW_WORKSPACE, {"name": "Batik Sari"})
    assert Workspace.objects.get(memberships__user__email="sari@senja.example").locale == "id"
