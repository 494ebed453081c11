"""Changing who is in a workspace. Each change holds the workspace's lock, so that two cannot cross."""

from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core.errors import Conflict, Forbidden, InvalidInput, NotFound
from plugipay.workspaces.models import Membership, User, Workspace
from plugipay.workspaces.people import Role, roles_managed_by, team_of
from plugipay.workspaces.services.audit import audit_access, audit_person
from plugipay.workspaces.services.lock import lock_workspace


@transaction.atomic
def change_role(workspace: Workspace, member_id: int, role: str, *, by: User) -> Membership:
    lock_workspace(workspace)
    member = _find_member(workspace, pk=member_id)
    require_authority(workspace, by, member.role, role)
    if member.role != role:
        _keep_an_owner(member)
        previous, member.role = member.role, role
        member.save(update_fields=["role"])
        _withdraw_invitations(member, keeping=roles_managed_by(role), by=by)
        audit_person(workspace, by, "member.role_changed", member.user, previous=previous, role=role)
    return member


@transaction.atomic
def remove_member(workspace: Workspace, member_id: int, *, by: User) -> Membership:
    lock_workspace(workspace)
    member = _find_member(workspace, pk=member_id)
    require_authority(workspace, by, member.role)
    _end_membership(member, "member.removed", by=by)
    return member


@transaction.atomic
def leave_workspace(workspace: Workspace, user: User) -> None:
    lock_workspace(workspace)
    _end_membership(_find_member(workspace, user=user), "member.left", by=user)


def require_authority(workspace: Workspace, user: User, *roles: str) -> None:
    """Call it under the lock: the user's own role may have changed since their request began."""
    if not set(roles) <= set(Role.values):
        raise InvalidInput(_("Choose one of the roles listed."), field="role")
    own = workspace.memberships.filter(user=user).first()
    managed = roles_managed_by(own.role) if own else []
    if not managed:
        raise Forbidden(_("Only an owner or admin can change the team."))
    if not set(roles) <= set(managed):
        raise Forbidden(_("Only an owner can add, change or remove an owner."))


def _find_member(workspace: Workspace, **lookup: object) -> Membership:
    member = team_of(workspace).filter(**lookup).first()
    if member is None:
        raise NotFound(_("That person is not in this workspace."))
    return member


def _end_membership(member: Membership, action: str, *, by: User) -> None:
    _keep_an_owner(member)
    _withdraw_invitations(member, keeping=[], by=by)
    audit_person(member.workspace, by, action, member.user, role=member.role)
    member.delete()


def _keep_an_owner(member: Membership) -> None:
    owners = member.workspace.memberships.filter(role=Role.OWNER, user__is_active=True)
    if member.role == Role.OWNER and not owners.exclude(pk=member.pk).exists():
        raise Conflict(_("A workspace needs an owner. Make someone else an owner first."))


def _withdraw_invitations(member: Membership, *, keeping: list[str], by: User) -> None:
    """An inviter may hold the link, and could use it to get back what they have just lost."""
    for invitation in member.workspace.invitations.filter(invited_by=member.user).exclude(role__in=keeping):
        audit_access(member.workspace, by, "invitation.revoked", invitation.id, email=invitation.email)
        invitation.delete()
