"""Reads about people: who is in a team, who is invited, and who may do what to whom."""

from django.conf import settings
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from plugipay.core.errors import NotFound
from plugipay.workspaces.models import Invitation, Membership, User, Workspace
from plugipay.workspaces.services.keys import secret_digest

Role = Membership.Role


def team_of(workspace: Workspace) -> QuerySet[Membership]:
    return workspace.memberships.select_related("user").order_by("pk")


def invitations_to(workspace: Workspace) -> QuerySet[Invitation]:
    return workspace.invitations.order_by("pk")


def memberships_of(user: User) -> QuerySet[Membership]:
    return user.memberships.select_related("workspace").order_by("pk")


def open_invitation(token: str) -> Invitation:
    rows = Invitation.objects.select_related("workspace", "invited_by")
    invitation = rows.filter(token_digest=secret_digest(token)).first()
    if invitation is None or invitation.is_expired:
        raise NotFound(_("This invitation has expired, was withdrawn, or has already been used."))
    return invitation


def has_account(email: str) -> bool:
    return User.objects.filter(email=email.lower()).exists()


def roles_managed_by(role: str) -> list[str]:
    """The roles that this one may give, change and take away."""
    if role == Role.OWNER:
        return list(Role.values)
    return [Role.ADMIN, Role.MEMBER, Role.READ_ONLY] if role == Role.ADMIN else []


def may_create_workspace(user: User) -> bool:
    """A workspace sends mail through this server, so an invitation alone must not lead to having one."""
    return (
        settings.OPEN_SIGNUP
        or user.memberships.filter(role=Role.OWNER).exists()
        or user.has_perm("workspaces.add_workspace")
    )
