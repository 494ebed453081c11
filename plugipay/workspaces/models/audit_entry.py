from django.db import models

from plugipay.core import times
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.workspaces.models.tenant_model import TenantModel


class AuditEntry(TenantModel):
    """Who did what to which object. Append only."""

    object_id = models.CharField(max_length=MAX_ID_LENGTH)
    action = models.CharField(max_length=60)
    actor = models.CharField(max_length=300)
    details = models.JSONField(default=dict)
    created_at = models.DateTimeField(default=times.now)

    class Meta:
        verbose_name_plural = "audit entries"
        indexes = [models.Index(fields=["object_id", "id"], name="audit_object")]

    def __str__(self) -> str:
        return f"{self.action} {self.object_id}"
