from django.db import models
from django.utils.translation import gettext_lazy as _

from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.workspaces.models import TenantModel


class Message(TenantModel):
    """An email, complete from the moment it is queued, so that every attempt sends the same thing.

    Only a receiver of `before_delivery` changes it.
    """

    class Status(models.TextChoices):
        QUEUED = "queued", _("Queued")
        SENT = "sent", _("Sent")
        # It stays here to be read, for its `kept_reason`.
        KEPT = "kept", _("Not delivered")
        FAILED = "failed", _("Failed")
        # It stopped being true while it waited.
        WITHDRAWN = "withdrawn", _("Withdrawn")

    class KeptReason(models.TextChoices):
        NO_MAIL_SERVER = "no_mail_server"
        TEST_CLOCK = "test_clock"
        DEMO = "demo"
        TEST_LIMIT = "test_limit"

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    # What it is about, such as `invoice` and that invoice's id.
    source_type = models.CharField(max_length=30)
    source_id = models.CharField(max_length=MAX_ID_LENGTH, db_index=True)
    actor = models.CharField(max_length=300)
    to = models.EmailField()
    from_name = models.CharField(max_length=255)
    from_address = models.EmailField()
    reply_to = models.EmailField(null=True)
    subject = models.TextField()
    text = models.TextField()
    html = models.TextField()
    # A document's data, attached as a PDF.
    attachment = models.JSONField(null=True)
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.QUEUED)
    # A clock's and the demo's is known when it is queued. On a kept message, blank means no mail server.
    kept_reason = models.CharField(max_length=20, choices=KeptReason.choices, blank=True, default="")
    # The day whose allowance of test mail it takes a place in.
    counted_on = models.DateField(null=True)
    # False while a caller waits for the outcome, since on a failure that caller tries again.
    retries = models.BooleanField()
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField()
    sent_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["workspace", "mode", "id"], name="message_tenant"),
            models.Index(
                fields=["workspace", "mode", "created_at"],
                condition=models.Q(status="failed"),
                name="message_failed",
            ),
            models.Index(
                fields=["workspace", "mode", "counted_on"],
                condition=models.Q(counted_on__isnull=False),
                name="message_counted",
            ),
        ]

    def __str__(self) -> str:
        return self.id
