"""`create_workspace` gives a workspace only to an account that is known to be its address's."""

from importlib import import_module
from io import StringIO

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.test import Client

from plugipay.workspaces.models import User, Workspace
from plugipay.workspaces.services.accounts import start_workspace
from tests.dashboard.accounts.conftest import mailed_link
from tests.dashboard.accounts.test_invitations import JOINING, SARI, invite
from tests.support.worker import run_due_jobs


def create_workspace(email=SARI, *arguments):
    call_command("create_workspace", "--name=Baru", f"--email={email}", *arguments, stdout=StringIO())


def owners_of_new_workspaces():
    return list(Workspace.objects.filter(name="Baru").values_list("memberships__user__email", flat=True))


def join_by_copied_link(owner, email=SARI):
    Client().post(invite(owner, email).context["new_link"], JOINING)


def reset_password(mail_server, email=SARI):
    client = Client()
    client.post("/accounts/password/reset/", {"email": email})
    run_due_jobs()
    form = client.get(mailed_link(mail_server.messages_to(email)[-1])).url
    client.post(form, {"password1": "teh-manis-hangat", "password2": "teh-manis-hangat"})


def test_an_account_made_through_a_copied_link_gets_no_workspace_until_the_operator_vouches(owner):
    join_by_copied_link(owner)
    with pytest.raises(CommandError, match="someone else may hold it"):
        create_workspace()
    assert owners_of_new_workspaces() == []

    create_workspace(SARI, "--trust-account")
    assert owners_of_new_workspaces() == [SARI]


def test_nor_does_one_from_signing_up_until_its_password_is_reset_by_email(db, settings, mail_server):
    settings.OPEN_SIGNUP = True
    Client().post("/accounts/signup/", JOINING | {"email": SARI})
    with pytest.raises(CommandError, match="someone else may hold it"):
        create_workspace()

    reset_password(mail_server)
    create_workspace()
    assert owners_of_new_workspaces() == [SARI]
    assert not User.objects.get().check_password(JOINING["password"])


def test_a_mailed_invitation_proves_the_address(owner, mail_server):
    invite(owner)
    run_due_jobs()
    Client().post(mailed_link(mail_server.messages_to(SARI)[0]), JOINING)
    create_workspace()
    assert owners_of_new_workspaces() == [SARI]


def test_released_accounts_are_judged_by_how_they_came(owner, settings, request):
    settings.OPEN_SIGNUP = True
    create_workspace("operator@senja.example")
    join_by_copied_link(owner, "invited@senja.example")
    join_by_copied_link(owner, "reset@senja.example")
    reset_password(request.getfixturevalue("mail_server"), "reset@senja.example")
    Client().post("/accounts/signup/", JOINING | {"email": "signed-up@senja.example"})
    start_workspace(User.objects.get(email="signed-up@senja.example"), name="Sendiri", locale="id")
    User.objects.update(address_is_trusted=True)

    migration = import_module("plugipay.workspaces.migrations.0006_find_untrusted_addresses")
    migration.find_untrusted_addresses(apps, None)
    untrusted = User.objects.filter(address_is_trusted=False).values_list("email", flat=True)
    assert sorted(untrusted) == ["invited@senja.example", "signed-up@senja.example"]
