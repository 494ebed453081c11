from django.db import models

from plugipay.core import times
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.workspaces.models.people import Membership, User
from plugipay.workspaces.models.workspace import Workspace


class Invitation(models.Model):
    """An offer to join a workspace. Accepting or revoking it deletes it; the audit trail remembers."""

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    workspace = models.ForeignKey(Workspace, models.PROTECT, related_name="invitations")
    email = models.EmailField()
    role = models.CharField(max_length=10, choices=Membership.Role.choices)
    # Whoever issued the current link.
    invited_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    # The digest finds a link's invitation. The mail worker needs the token itself.
    token_digest = models.CharField(max_length=64, unique=True)
    encrypted_token = models.TextField()
    expires_at = models.DateTimeField()
    mailed_at = models.DateTimeField(null=True)
    mail_error = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["workspace", "email"], name="one_invitation_each")]

    def __str__(self) -> str:
        return f"{self.email} to {self.workspace}"

    @property
    def is_expired(self) -> bool:
        return self.expires_at <= times.now()
