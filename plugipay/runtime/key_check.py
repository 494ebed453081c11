"""Noticing a changed SECRET_KEY at the start, rather than at some customer's payment."""

from django.conf import settings
from django.core.management import CommandError

from plugipay.core.encryption import encrypt, is_readable, secret_keys
from plugipay.runtime.models import KeyProbe

CHANGED = (
    "SECRET_KEY has changed, and stored secrets cannot be read without the earlier one. Add that to "
    "SECRET_KEY_FALLBACKS (a generated key is in the data folder's secret_key), then run "
    "`plugipay reencrypt_secrets`. If the key is lost for good, run that with --forget-lost-keys."
)


def require_readable_secrets() -> None:
    if not all(is_readable(probe.encrypted_text, secret_keys()) for probe in KeyProbe.objects.all()):
        raise CommandError(CHANGED)


def require_known_keys() -> None:
    """Also notes that SECRET_KEY is now in use."""
    require_readable_secrets()
    if not any(is_readable(probe.encrypted_text, [settings.SECRET_KEY]) for probe in KeyProbe.objects.all()):
        KeyProbe.objects.create(encrypted_text=encrypt("probe"))


def forget_lost_keys() -> None:
    for probe in KeyProbe.objects.all():
        if not is_readable(probe.encrypted_text, secret_keys()):
            probe.delete()
