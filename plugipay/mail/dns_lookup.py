"""Asking the DNS server that the operator named."""

from typing import Literal
from urllib.parse import urlsplit

import dns.exception
import dns.name
import dns.resolver
from django.conf import settings

RecordType = Literal["TXT", "CNAME"]

PATIENCE_SECONDS = 5.0


def lookups_are_on() -> bool:
    return bool(settings.DNS_SERVER != "off")


def look_up(name: str, record_type: RecordType) -> list[str] | None:
    """The values under a name. Empty when DNS says that there are none; None when it does not say."""
    try:
        answer = _resolver().resolve(dns.name.from_text(name), record_type, lifetime=PATIENCE_SECONDS)
    except (dns.resolver.NXDOMAIN, dns.resolver.NoAnswer):
        return []
    except (dns.exception.DNSException, OSError):
        return None
    if record_type == "CNAME":
        return [record.target.to_text(omit_final_dot=True).lower() for record in answer]
    # A long TXT value arrives in pieces.
    return [b"".join(record.strings).decode(errors="replace").strip() for record in answer]


def _resolver() -> dns.resolver.Resolver:
    if settings.DNS_SERVER == "system":
        return dns.resolver.Resolver()
    address = urlsplit(f"//{settings.DNS_SERVER}")
    resolver = dns.resolver.Resolver(configure=False)
    resolver.port = address.port or 53
    resolver.nameservers = [address.hostname or ""]
    return resolver
