"""The address that the web server listens on."""

import socket
from argparse import ArgumentParser

from django.conf import settings
from django.core.management import CommandError

BACKLOG = 2048
LOOPBACK_FOR_WILDCARD = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}


def add_address_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="The address to listen on (default 127.0.0.1).")
    parser.add_argument("--port", type=int, default=8000, help="Default 8000; 0 takes any free port.")


def listen(host: str, port: int) -> socket.socket:
    """Take the port, and make it the public URL unless one is set."""
    if not 0 <= port <= 65535:
        raise CommandError(f"--port must be between 0 and 65535, not {port}.")
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
        listener.listen(BACKLOG)
    except OSError as error:
        raise CommandError(
            f"Cannot listen on {host}:{port}: {error.strerror}. Choose another --host or --port."
        ) from error
    if not settings.PUBLIC_URL_IS_SET:
        settings.PUBLIC_URL = served_url(host, listener)
        settings.CSRF_TRUSTED_ORIGINS = [settings.PUBLIC_URL]
    return listener


def served_url(host: str, listener: socket.socket) -> str:
    host = LOOPBACK_FOR_WILDCARD.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
