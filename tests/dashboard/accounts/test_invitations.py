from datetime import timedelta

import pytest
import time_machine
from django.test import Client

from plugipay.core import times
from plugipay.core.errors import Conflict, Forbidden
from plugipay.mail.models import Message
from plugipay.workspaces.models import Invitation, Membership
from plugipay.workspaces.services.invitations import accept_as_new_person, accept_invitation
from tests.dashboard.accounts.conftest import audited, is_signed_in, mailed_link, sign_in
from tests.support.dashboard import signed_in
from tests.support.merchant import PASSWORD, Merchant
from tests.support.worker import run_due_jobs

TEAM = "/dashboard/settings/team"
SARI = "sari@senja.example"
JOINING = {"name": "Sari", "password": "kopi-tubruk-pagi"}


def invite(client, email=SARI, role="member"):
    return client.post(TEAM, {"email": email, "role": role}, follow=True)


def act(client, action):
    return client.post(f"{TEAM}/invitations/{Invitation.objects.get().pk}/{action}", follow=True)


def test_without_mail_the_link_is_shown_once_and_makes_one_account(client, merchant, owner):
    link = invite(owner, SARI.upper()).context["new_link"]
    assert link not in owner.get(TEAM).text
    assert "too common" in client.post(link, JOINING | {"password": "password"}).text

    client.post(link, JOINING | {"email": "other@senja.example"})
    assert "You have joined Toko Kopi Senja" in client.get("/dashboard/profile").text
    assert Membership.objects.get(user__email=SARI).role == "member"
    assert Client().post(link, JOINING).status_code == 404
    assert audited(merchant) == ["invitation.created", "member.joined"]


def test_with_mail_only_the_invitee_sees_the_link(owner, mail_server):
    page = invite(owner).text
    run_due_jobs()
    link = mailed_link(mail_server.messages_to(SARI)[0])
    assert link not in page + owner.get(TEAM).text
    assert not Message.unscoped.exists()

    act(owner, "resend")
    run_due_jobs()
    assert Client().get(link).status_code == 404
    assert Client().get(mailed_link(mail_server.messages_to(SARI)[1])).status_code == 200


def test_a_refused_email_is_reported_to_the_inviter(owner, mail_server):
    mail_server.refused.add(SARI)
    invite(owner)
    run_due_jobs()
    assert "No such mailbox" in owner.get(TEAM).text


def test_a_link_does_not_open_an_existing_account(client, merchant, owner):
    invitee = Merchant.create("Other").owner
    link = invite(owner, invitee.email).context["new_link"]
    assert "Sign in to accept" in client.post(link, JOINING).text
    assert not is_signed_in(client)
    assert "you are signed in as" in owner.post(link).text
    token = link.split("/")[-2]
    with pytest.raises(Conflict):
        accept_as_new_person(token, **JOINING, locale="")
    with pytest.raises(Forbidden):
        accept_invitation(token, owner.user)

    client = sign_in(invitee.email, PASSWORD)
    client.post(link)
    assert client.get("/dashboard/profile").wsgi_request.tenant.workspace == merchant.workspace
    assert invitee.memberships.count() == 2


def test_links_expire_and_can_be_renewed_and_revoked(client, owner):
    link = invite(owner).context["new_link"]
    with time_machine.travel(times.now() + timedelta(days=7, minutes=1)):
        assert client.post(link, JOINING).status_code == 404
        assert "Expired" in owner.get(TEAM).text
        link = act(owner, "resend").context["new_link"]
        assert client.get(link).status_code == 200
        act(owner, "revoke")
        assert client.get(link).status_code == 404


def test_nobody_is_invited_twice(owner):
    invite(owner)
    assert "already invited" in invite(owner).context["form"].errors["email"][0]
    assert "already in the team" in invite(owner, owner.user.email).context["form"].errors["email"][0]


def test_an_admin_cannot_get_an_owners_link(merchant, owner):
    admin = signed_in(merchant, "admin")
    assert invite(admin, role="owner").context["form"].errors["role"]
    invite(owner, role="owner")
    assert [act(admin, action).status_code for action in ("resend", "revoke")] == [403, 403]
    assert act(signed_in(Merchant.create()), "resend").status_code == 404


@pytest.mark.parametrize("action", ["role", "remove"])
def test_an_inviters_links_go_with_their_authority(client, merchant, owner, action):
    admin = signed_in(merchant, "admin")
    link = invite(admin, role="admin").context["new_link"]
    owner.post(f"{TEAM}/{admin.user.memberships.get().pk}/{action}", {"role": "member"})
    assert client.get(link).status_code == 404
