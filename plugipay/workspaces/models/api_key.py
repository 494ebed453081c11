from django.db import models

from plugipay.core import times
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.workspaces.models.tenant_model import TenantModel
from plugipay.workspaces.scopes import ALL


class ApiKey(TenantModel):
    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    name = models.CharField(max_length=100)
    scopes = models.JSONField()
    # The digest finds a bearer's key. Checking a signature needs the secret itself.
    secret_digest = models.CharField(max_length=64, unique=True)
    encrypted_secret = models.TextField()
    created_at = models.DateTimeField(default=times.now)
    last_used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = "API key"
        indexes = [models.Index(fields=["workspace", "mode"], name="apikey_tenant")]

    def __str__(self) -> str:
        return self.id

    def allows(self, scope: str) -> bool:
        return ALL in self.scopes or scope in self.scopes
