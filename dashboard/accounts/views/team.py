"""Settings > Team."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.accounts.forms import InvitationForm, RoleForm
from dashboard.accounts.mail import invitation_url
from dashboard.accounts.roles import ROLE_MEANINGS
from dashboard.roles import PERMISSIONS, Permission, Role
from plugipay.workspaces.models import Invitation
from plugipay.workspaces.people import invitations_to, roles_managed_by, team_of
from plugipay.workspaces.services import invitations
from plugipay.workspaces.services.team import change_role, remove_member

# Holds the digest of a link that the next view of the page shows, once.
NEW_LINK_KEY = "new_invitation"


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def team(request: DashboardRequest) -> HttpResponse:
    workspace, roles = request.tenant.workspace, roles_managed_by(request.membership.role)
    form = InvitationForm(request.POST or None, roles=roles)
    if form.is_valid():
        with form.showing_refusals():
            return _announce(request, invitations.invite(workspace, **form.cleaned_data, by=request.user))
    members, waiting = list(team_of(workspace)), list(invitations_to(workspace))
    owners = [member for member in members if member.role == Role.OWNER]
    rows = [
        (member, RoleForm(roles=roles, initial={"role": member.role}, auto_id=f"member-{member.pk}-%s"))
        if member.role in roles and owners != [member]
        else (member, None)
        for member in members
    ]
    new_digest = request.session.pop(NEW_LINK_KEY, None)
    new = next((invitation for invitation in waiting if invitation.token_digest == new_digest), None)
    context = {
        "form": form,
        "members": rows,
        "invitations": waiting,
        "managed_roles": roles,
        "meanings": [(Role(role).label, meaning) for role, meaning in ROLE_MEANINGS.items()],
        "mail_is_delivered": settings.MAIL_IS_DELIVERED,
        "new_invitation": new,
        "new_link": new and invitation_url(new.encrypted_token),
    }
    return render(request, "dashboard/accounts/team.html", context)


@page(post=Permission.MANAGE)
def set_role(request: DashboardRequest, member_id: int) -> HttpResponse:
    member = change_role(request.tenant.workspace, member_id, request.POST.get("role", ""), by=request.user)
    names = {"email": member.user.email, "role": member.get_role_display()}
    messages.success(request, _("The role of %(email)s is now %(role)s.") % names)
    gave_up_access = member.user == request.user and Permission.MANAGE not in PERMISSIONS[member.role]
    return redirect("dashboard:overview" if gave_up_access else "dashboard:settings-team")


@page(post=Permission.MANAGE)
def remove(request: DashboardRequest, member_id: int) -> HttpResponse:
    member = remove_member(request.tenant.workspace, member_id, by=request.user)
    messages.success(request, _("%(email)s no longer has access.") % {"email": member.user.email})
    return redirect("dashboard:overview" if member.user == request.user else "dashboard:settings-team")


@page(post=Permission.MANAGE)
def resend(request: DashboardRequest, invitation_id: str) -> HttpResponse:
    renewed = invitations.resend_invitation(request.tenant.workspace, invitation_id, by=request.user)
    return _announce(request, renewed)


@page(post=Permission.MANAGE)
def revoke(request: DashboardRequest, invitation_id: str) -> HttpResponse:
    invitations.revoke_invitation(request.tenant.workspace, invitation_id, by=request.user)
    messages.success(request, _("The invitation has been revoked. Its link no longer works."))
    return redirect("dashboard:settings-team")


def _announce(request: DashboardRequest, invitation: Invitation) -> HttpResponse:
    if settings.MAIL_IS_DELIVERED:
        messages.success(
            request, _("An invitation is on its way to %(email)s.") % {"email": invitation.email}
        )
    else:
        request.session[NEW_LINK_KEY] = invitation.token_digest
    return redirect("dashboard:settings-team")
