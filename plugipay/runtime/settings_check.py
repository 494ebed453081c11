"""Refusing to start on settings that would load, and only fail later."""

from collections.abc import Iterator
from ipaddress import ip_address
from urllib.parse import urlsplit

from django.conf import settings
from django.core.files.storage import storages
from django.core.files.storage.handler import InvalidStorageError
from django.core.management import CommandError

ABOVE_ZERO = (
    "RATE_LIMIT",
    "PAGE_RATE_LIMIT",
    "SWEEP_SECONDS",
    "WEB_PROCESSES",
    "WEB_THREADS",
    "WEB_CONNECTIONS",
)


def require_usable_settings() -> None:
    if problems := list(_problems()):
        raise CommandError(" ".join(problems))


def _problems() -> Iterator[str]:
    if not _is_web_address(settings.PUBLIC_URL):
        yield "PLUGIPAY_PUBLIC_URL must be a full address, such as https://billing.example.com."
    if settings.DNS_SERVER not in ("system", "off") and not _is_ip_and_port(settings.DNS_SERVER):
        yield "PLUGIPAY_DNS_SERVER must be system, off, or an IP address such as 10.0.0.2:53 or [::1]:53."
    for name in ABOVE_ZERO:
        if not getattr(settings, name) > 0:
            yield f"PLUGIPAY_{name} must be above zero."
    try:
        storages["default"]
    except InvalidStorageError as error:
        yield f"PLUGIPAY_S3_BUCKET needs the extra plugipay-server[s3]: {error.__cause__}."


def _is_web_address(text: str) -> bool:
    try:
        url = urlsplit(text)
        return url.scheme in ("http", "https") and bool(url.hostname) and url.port != 0
    except ValueError:
        return False


def _is_ip_and_port(text: str) -> bool:
    try:
        address = urlsplit(f"//{text}")
        ip_address(address.hostname or "")
        return address.port != 0
    except ValueError:
        return False
