"""A signed-in person, for in-process tests of dashboard pages."""

from uuid import uuid4

from django.test import Client

from plugipay.workspaces.models import Membership, User


def filled(**fields):
    """A form's fields, with the token that makes a repeat of it do nothing."""
    return {**fields, "once": uuid4().hex}


def signed_in(merchant, role="owner", *, locale=""):
    """A client for a new member of the merchant's workspace, in the merchant's mode."""
    user = User.objects.create_user(f"{role}-{uuid4().hex[:6]}@senja.example", locale=locale)
    Membership.objects.create(
        workspace_id=merchant.workspace_id, user=user, role=role, last_mode=merchant.mode
    )
    client = Client()
    client.force_login(user)
    client.user = user
    return client
