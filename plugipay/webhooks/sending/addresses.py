"""Keeping merchants' URLs from reaching the network that the server itself is on."""

import asyncio
import socket
from ipaddress import ip_address, ip_network

from django.conf import settings

# Everything else in IPv6 is local, or an IPv4 address in disguise: mapped, compatible or NAT64.
GLOBAL_UNICAST = ip_network("2000::/3")
# Tunnels and special ranges that some Python versions call global.
SPECIAL = [
    ip_network(block) for block in ("192.0.0.0/24", "192.88.99.0/24", "2001::/23", "2002::/16", "3fff::/20")
]
# Public by its number, but inside Azure it is the host's own agent.
AZURE_HOST = ip_address("168.63.129.16")


class PrivateAddress(Exception):
    pass


def is_public(text: str) -> bool:
    address = ip_address(text)
    if address == AZURE_HOST or (address.version == 6 and address not in GLOBAL_UNICAST):
        return False
    return address.is_global and not address.is_multicast and not any(address in block for block in SPECIAL)


async def allowed_addresses(host: str) -> list[str]:
    """Connect to these, never to the name: a second lookup could give another answer."""
    found = await asyncio.get_running_loop().getaddrinfo(host, None, type=socket.SOCK_STREAM)
    addresses = dict.fromkeys(str(entry[4][0]) for entry in found)
    allowed = [address for address in addresses if settings.ALLOW_PRIVATE_URLS or is_public(address)]
    if not allowed:
        raise PrivateAddress
    return allowed
