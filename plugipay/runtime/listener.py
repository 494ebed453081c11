"""The address that the web server listens on."""

import errno
import logging
import socket
import time
from argparse import ArgumentParser

from django.conf import settings
from django.core.management import CommandError

from plugipay.runtime.predecessor import hold_port, predecessor_is_ending
from plugipay.runtime.supervisor import GRACE_SECONDS

logger = logging.getLogger(__name__)

BACKLOG = 2048
PREDECESSOR_SECONDS = GRACE_SECONDS + 10
RETRY_SECONDS = 0.2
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
        _bind(listener, host, port)
        listener.listen(BACKLOG)
    except OSError as error:
        raise CommandError(
            f"Cannot listen on {host}:{port}: {error.strerror}. Choose another --host or --port."
        ) from error
    hold_port(listener.getsockname()[1])
    if not settings.PUBLIC_URL_IS_SET:
        settings.PUBLIC_URL = served_url(host, listener)
        settings.CSRF_TRUSTED_ORIGINS = [settings.PUBLIC_URL]
    return listener


def _bind(listener: socket.socket, host: str, port: int) -> None:
    try:
        listener.bind((host, port))
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            raise
        _wait_for_predecessor(port)
        listener.bind((host, port))


def _wait_for_predecessor(port: int) -> None:
    deadline = time.monotonic() + PREDECESSOR_SECONDS
    # Its supervisor may not yet have noticed a signal.
    time.sleep(RETRY_SECONDS)
    if predecessor_is_ending(port):
        logger.warning("Waiting for the Plugipay that had port %s to finish its work.", port)
    while predecessor_is_ending(port) and time.monotonic() < deadline:
        time.sleep(RETRY_SECONDS)
    # Its last process may let go of the lock just before the port.
    time.sleep(RETRY_SECONDS)


def served_url(host: str, listener: socket.socket) -> str:
    host = LOOPBACK_FOR_WILDCARD.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
