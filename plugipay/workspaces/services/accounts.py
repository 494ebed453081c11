"""A person's own account, which outlasts any one workspace."""

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from plugipay.core.errors import Conflict, Forbidden
from plugipay.workspaces.models import User, Workspace
from plugipay.workspaces.people import may_create_workspace, memberships_of
from plugipay.workspaces.services.audit import audit_access, audit_person
from plugipay.workspaces.services.create_workspace import create_workspace
from plugipay.workspaces.tenancy import Actor


def create_account(*, email: str, name: str, password: str, locale: str) -> User:
    """For someone who typed the address, or holds a link that names it. It need not be theirs."""
    try:
        with transaction.atomic():
            return User.objects.create_user(
                email, password, name=name, locale=locale, address_is_trusted=False
            )
    except IntegrityError as error:
        message = _("This email address already has an account. Sign in instead.")
        raise Conflict(message, field="email") from error


def trust_address(user: User) -> None:
    user.address_is_trusted = True
    user.save(update_fields=["address_is_trusted"])


@transaction.atomic
def update_profile(user: User, *, name: str, locale: str) -> None:
    if (name, locale) != (user.name, user.locale):
        user.name, user.locale = name, locale
        user.save(update_fields=["name", "locale"])
        audit_account(user, "profile.updated")


@transaction.atomic
def start_workspace(user: User, *, name: str, locale: str) -> Workspace:
    if not may_create_workspace(user):
        raise Forbidden(_("On this server, only someone who owns a workspace can create another."))
    workspace = create_workspace(name=name, owner=user)
    workspace.locale = locale
    workspace.save(update_fields=["locale"])
    audit_access(workspace, user, "workspace.created", workspace.pk)
    return workspace


@transaction.atomic
def audit_account(user: User, action: str, *, by: Actor | None = None) -> None:
    """Record it in each workspace that the account opens."""
    for membership in memberships_of(user):
        audit_person(membership.workspace, by or user, action, user)
