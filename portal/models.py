from django.db import models

from plugipay.core import times
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.customers.models import Customer
from plugipay.workspaces.models import TenantModel


class PortalSession(TenantModel):
    """A link to one customer's billing page. It is no history, so it goes when its customer does."""

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    customer = models.ForeignKey(Customer, models.CASCADE, related_name="portal_sessions")
    token_digest = models.CharField(max_length=64, unique=True)
    return_url = models.TextField(null=True)
    expires_at = models.DateTimeField(db_index=True)
    created_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.id

    @property
    def is_expired(self) -> bool:
        return self.expires_at <= times.now()
