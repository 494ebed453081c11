from datetime import timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core import times
from plugipay.core.encryption import encrypt
from plugipay.core.errors import Conflict, Forbidden, NotFound
from plugipay.core.hooks import Hook
from plugipay.core.ids import new_id
from plugipay.workspaces.models import Invitation, Membership, User, Workspace
from plugipay.workspaces.people import open_invitation
from plugipay.workspaces.services.accounts import create_account, trust_address
from plugipay.workspaces.services.audit import audit_access, audit_person
from plugipay.workspaces.services.keys import secret_digest
from plugipay.workspaces.services.lock import lock_workspace
from plugipay.workspaces.services.team import require_authority

LIFETIME = timedelta(days=7)
MAX_WAITING = 100

# The invitation has a new link, and any earlier one has stopped working.
link_issued: Hook[[Invitation], None] = Hook()


@transaction.atomic
def invite(workspace: Workspace, *, email: str, role: str, by: User) -> Invitation:
    email = email.lower()
    lock_workspace(workspace)
    require_authority(workspace, by, role)
    if workspace.memberships.filter(user__email=email).exists():
        raise Conflict(_("This person is already in the team."), field="email")
    if workspace.invitations.filter(email=email).exists():
        raise Conflict(_("This person is already invited. Renew or revoke that invitation."), field="email")
    if workspace.invitations.count() >= MAX_WAITING:
        raise Conflict(_("%(count)s invitations are waiting. Revoke some first.") % {"count": MAX_WAITING})
    invitation = Invitation(id=new_id("invite"), workspace=workspace, email=email, role=role)
    return _issue_link(invitation, "invitation.created", by=by)


@transaction.atomic
def resend_invitation(workspace: Workspace, invitation_id: str, *, by: User) -> Invitation:
    return _issue_link(_take(workspace, invitation_id, by=by), "invitation.resent", by=by)


@transaction.atomic
def revoke_invitation(workspace: Workspace, invitation_id: str, *, by: User) -> None:
    invitation = _take(workspace, invitation_id, by=by)
    audit_access(workspace, by, "invitation.revoked", invitation.id, email=invitation.email)
    invitation.delete()


@transaction.atomic
def accept_invitation(token: str, user: User) -> Membership:
    invitation = _take_by_token(token)
    if user.email != invitation.email:
        raise Forbidden(_("This invitation is for another email address."))
    # A link that was mailed was shown to nobody else.
    if invitation.mailed_at:
        trust_address(user)
    member, is_new = Membership.objects.get_or_create(
        workspace=invitation.workspace, user=user, defaults={"role": invitation.role}
    )
    if is_new:
        audit_person(
            member.workspace, user, "member.joined", user, role=member.role, invitation=invitation.id
        )
    invitation.delete()
    return member


@transaction.atomic
def accept_as_new_person(token: str, *, name: str, password: str, locale: str) -> Membership:
    """Refused if the address has an account: a link never signs anyone in to one, or sets its password."""
    email = _take_by_token(token).email
    return accept_invitation(token, create_account(email=email, name=name, password=password, locale=locale))


def _take(workspace: Workspace, invitation_id: str, *, by: User) -> Invitation:
    lock_workspace(workspace)
    invitation = workspace.invitations.filter(pk=invitation_id).first()
    if invitation is None:
        raise NotFound(_("This invitation has expired, was withdrawn, or has already been used."))
    require_authority(workspace, by, invitation.role)
    return invitation


def _take_by_token(token: str) -> Invitation:
    lock_workspace(open_invitation(token).workspace)
    return open_invitation(token)


def _issue_link(invitation: Invitation, action: str, *, by: User) -> Invitation:
    # Shaped as an id, so that the error log hides its random part.
    token = new_id("join")
    invitation.token_digest, invitation.encrypted_token = secret_digest(token), encrypt(token)
    invitation.invited_by, invitation.expires_at = by, times.now() + LIFETIME
    invitation.mailed_at, invitation.mail_error = None, ""
    invitation.save()
    audit_access(
        invitation.workspace, by, action, invitation.id, email=invitation.email, role=invitation.role
    )
    link_issued(invitation)
    return invitation
