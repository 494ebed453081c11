from django.db import models

from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.workspaces.models import TenantModel


class Event(TenantModel):
    """Something that happened, written in the transaction that caused it."""

    # Ids are random within a millisecond, so order comes from here.
    sequence = models.BigAutoField(primary_key=True)
    id = models.CharField(max_length=MAX_ID_LENGTH, unique=True)
    type = models.CharField(max_length=80)
    object_id = models.CharField(max_length=MAX_ID_LENGTH)
    object = models.JSONField()
    occurred_at = models.DateTimeField()

    class Meta:
        indexes = [
            models.Index(fields=["workspace", "mode", "sequence"], name="event_tenant"),
            models.Index(fields=["workspace", "mode", "type", "sequence"], name="event_type"),
        ]

    def __str__(self) -> str:
        return self.id
