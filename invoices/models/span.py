from django.db import models

from plugipay.workspaces.models import TenantModel

SPAN_SIZE = 1000


class InvoiceSpan(TenantModel):
    """When a full run of `SPAN_SIZE` numbers was created. It never changes.

    Lists go by number. These turn a range of dates into a range of numbers, even if a clock was once wrong.
    """

    last_sequence = models.BigIntegerField()
    earliest = models.DateTimeField()
    latest = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["workspace", "mode", "last_sequence"], name="span_is_unique")
        ]

    def __str__(self) -> str:
        return str(self.last_sequence)
