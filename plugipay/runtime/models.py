from django.db import models


class KeyProbe(models.Model):
    """A value encrypted under a SECRET_KEY that has been in use. If it cannot be read, nor can secrets."""

    encrypted_text = models.TextField()

    def __str__(self) -> str:
        return f"Key probe {self.pk}"
