from django.db import models

from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.workspaces.models import TenantModel


class Template(TenantModel):
    """A merchant's choices for one kind of document. `config` is described in `template_config`."""

    class Kind(models.TextChoices):
        INVOICE = "invoice"
        RECEIPT = "receipt"
        CHECKOUT = "checkout"

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    kind = models.CharField(max_length=10, choices=Kind.choices)
    name = models.CharField(max_length=100)
    is_default = models.BooleanField(default=False)
    config = models.JSONField()
    created_at = models.DateTimeField()
    updated_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["workspace", "mode"], name="template_tenant")]
        constraints = [
            models.UniqueConstraint(
                fields=["workspace", "mode", "kind"],
                condition=models.Q(is_default=True),
                name="one_default_template",
            )
        ]

    def __str__(self) -> str:
        return self.name
