from django.urls import path

from dashboard.accounts.views import profile, team

urlpatterns = [
    path("dashboard/workspaces/new", profile.new_workspace, name="workspace-new"),
    path("dashboard/workspaces/<slug:workspace_id>/leave", profile.leave, name="workspace-leave"),
    path("dashboard/profile", profile.profile, name="profile"),
    path("dashboard/settings/team", team.team, name="settings-team"),
    path("dashboard/settings/team/<int:member_id>/role", team.set_role, name="member-role"),
    path("dashboard/settings/team/<int:member_id>/remove", team.remove, name="member-remove"),
    path(
        "dashboard/settings/team/invitations/<slug:invitation_id>/resend",
        team.resend,
        name="invitation-resend",
    ),
    path(
        "dashboard/settings/team/invitations/<slug:invitation_id>/revoke",
        team.revoke,
        name="invitation-revoke",
    ),
]
