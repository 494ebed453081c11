"""The web server: gunicorn with threads, on a socket that outlives its restarts."""

import logging
import socket
from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from typing import Any

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import CommandError
from gunicorn.app.base import BaseApplication
from gunicorn.config import Config
from gunicorn.glogging import Logger

from plugipay.core.content_type import with_safe_content_type
from plugipay.runtime.supervisor import GRACE_SECONDS, Program

BACKLOG = 2048
LOOPBACK_FOR_WILDCARD = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}


class SharedLog(Logger):
    """gunicorn's own lines quote requests, so they too go through our formatter."""

    def setup(self, cfg: Config) -> None:
        self.loglevel = logging.WARNING
        self.error_log.propagate = True


class WebServer(BaseApplication):
    def __init__(self, listener: socket.socket, handler: WSGIHandler) -> None:
        self.listener = listener
        self.handler = handler
        super().__init__()

    def load_config(self) -> None:
        options = {
            "bind": f"fd://{self.listener.detach()}",
            "backlog": BACKLOG,
            "worker_class": "gthread",
            "workers": settings.WEB_PROCESSES,
            "threads": settings.WEB_THREADS,
            "graceful_timeout": GRACE_SECONDS - 5,
            # Longer than clients and proxies keep an idle connection, so that they close it first.
            "keepalive": 75,
            # A hosted URL is a bearer token.
            "accesslog": None,
            "logger_class": SharedLog,
            "control_socket_disable": True,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Callable[..., Any]:
        return with_safe_content_type(self.handler)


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


def web_programs(listener: socket.socket) -> dict[str, Program]:
    return {"web server": partial(_serve, listener, WSGIHandler())}


def _serve(listener: socket.socket, handler: WSGIHandler) -> None:
    WebServer(listener, handler).run()
