from django.db import models


class IdempotencyRecord(models.Model):
    """The first answer to a request that carried an Idempotency-Key."""

    # A digest of the workspace, the mode and the key.
    id = models.CharField(primary_key=True, max_length=64)
    fingerprint = models.CharField(max_length=64)
    # Null while the write has committed and its outcome is awaited.
    status = models.PositiveSmallIntegerField(null=True)
    # The reply as JSON, or the awaited outcome's reference. Encrypted, since a reply can hold a secret.
    encrypted_outcome = models.TextField()
    created_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.id
