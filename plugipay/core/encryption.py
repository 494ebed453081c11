"""Secrets at rest, under SECRET_KEY. SECRET_KEY_FALLBACKS still decrypt."""

import base64
import hmac
from functools import cache

from cryptography.fernet import Fernet, MultiFernet
from django.conf import settings


def encrypt(secret: str) -> str:
    return _cipher(settings.SECRET_KEY).encrypt(secret.encode()).decode()


def decrypt(token: str) -> str:
    return _cipher(settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS).decrypt(token).decode()


@cache
def _cipher(*secret_keys: str) -> MultiFernet:
    derived = (hmac.digest(key.encode(), b"plugipay.stored-secrets", "sha256") for key in secret_keys)
    return MultiFernet([Fernet(base64.urlsafe_b64encode(key)) for key in derived])
