"""Secrets at rest, under SECRET_KEY. SECRET_KEY_FALLBACKS still decrypt."""

import base64
import hmac
import re
from collections.abc import Sequence
from functools import cache

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings

# What `encrypt` returns: Fernet's version byte and the high, empty bytes of its clock come first.
TOKEN_START = "gAAAAA"
TOKEN = re.compile(rf"{TOKEN_START}[\w-]{{90,}}={{0,2}}", re.ASCII)


class UnreadableSecret(Exception):
    def __str__(self) -> str:
        return "A stored secret was encrypted under another SECRET_KEY. Add that key to SECRET_KEY_FALLBACKS."


def secret_keys() -> tuple[str, ...]:
    return (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS)


def encrypt(secret: str) -> str:
    return _cipher(settings.SECRET_KEY).encrypt(secret.encode()).decode()


def decrypt(token: str) -> str:
    try:
        return _cipher(*secret_keys()).decrypt(token).decode()
    except InvalidToken:
        raise UnreadableSecret from None


def is_readable(token: str, keys: Sequence[str]) -> bool:
    try:
        _cipher(*keys).decrypt(token)
    except InvalidToken:
        return False
    return True


def rotated(token: str, keys: Sequence[str]) -> str:
    """The same secret under the first of the keys."""
    return _cipher(*keys).rotate(token).decode()


@cache
def _cipher(*keys: str) -> MultiFernet:
    derived = (hmac.digest(key.encode(), b"plugipay.stored-secrets", "sha256") for key in keys)
    return MultiFernet([Fernet(base64.urlsafe_b64encode(key)) for key in derived])
