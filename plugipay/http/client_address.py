from contextlib import suppress
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    """Only a trusted proxy is believed about who came before it."""
    # WSGI does not promise it.
    client = request.META.get("REMOTE_ADDR", "")
    earlier = request.headers.get("X-Forwarded-For", "").split(",")
    with suppress(ValueError):
        while earlier and _is_trusted_proxy(client):
            client = str(ip_address(earlier.pop().strip()))
    return client


def _is_trusted_proxy(text: str) -> bool:
    address = ip_address(text)
    address = getattr(address, "ipv4_mapped", None) or address
    return any(address in network for network in settings.TRUSTED_PROXIES)
