from django.conf import settings
from django.db import models

from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.workspaces.models import TenantModel


class Customer(TenantModel):
    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    external_id = models.CharField(max_length=255, null=True, blank=True)
    name = models.CharField(max_length=255, null=True, blank=True)
    email = models.EmailField(null=True, blank=True)
    phone = models.CharField(max_length=40, null=True, blank=True)
    address = models.TextField(null=True, blank=True)
    tax_id = models.CharField(max_length=40, null=True, blank=True)
    locale = models.CharField(max_length=5, choices=settings.LANGUAGES, null=True, blank=True)
    default_payment_token_id = models.CharField(max_length=100, null=True, blank=True)
    metadata = models.JSONField(default=dict, blank=True)
    created_at = models.DateTimeField()
    updated_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["workspace", "mode", "id"], name="customer_tenant")]
        constraints = [
            models.UniqueConstraint(fields=["workspace", "mode", "external_id"], name="customer_external_id")
        ]

    def __str__(self) -> str:
        return self.name or self.email or self.phone or self.id
