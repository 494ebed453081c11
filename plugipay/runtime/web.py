"""The web server: gunicorn with threads, on a socket that outlives its restarts."""

import logging
import socket
from collections.abc import Callable
from functools import partial
from typing import Any

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from gunicorn.app.base import BaseApplication
from gunicorn.config import Config
from gunicorn.glogging import Logger

from plugipay.core.db.pool import use_pool
from plugipay.core.outbox.pulse import expect_sweeps
from plugipay.http.content_type import with_safe_content_type
from plugipay.runtime.listener import BACKLOG
from plugipay.runtime.readiness import report_ready
from plugipay.runtime.supervisor import GRACE_SECONDS, Program


class SharedLog(Logger):
    """gunicorn's own lines quote requests, so they too go through our formatter."""

    def setup(self, cfg: Config) -> None:
        self.loglevel = logging.WARNING
        self.error_log.propagate = True


class WebServer(BaseApplication):
    def __init__(
        self, listener: socket.socket, handler: WSGIHandler, *, processes: int, threads: int
    ) -> None:
        self.listener = listener
        self.handler = handler
        self.processes = processes
        self.threads = threads
        super().__init__()

    def load_config(self) -> None:
        options = {
            "bind": f"fd://{self.listener.detach()}",
            "backlog": BACKLOG,
            "worker_class": "gthread",
            "workers": self.processes,
            "threads": self.threads,
            "graceful_timeout": GRACE_SECONDS - 5,
            # Longer than clients and proxies keep an idle connection, so that they close it first.
            "keepalive": 75,
            # A hosted URL is a bearer token.
            "accesslog": None,
            "logger_class": SharedLog,
            "control_socket_disable": True,
            "post_worker_init": lambda worker: report_ready(),
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Callable[..., Any]:
        return with_safe_content_type(self.handler)


def web_programs(listener: socket.socket) -> dict[str, Program]:
    expect_sweeps()
    return {"web server": partial(_serve, listener, WSGIHandler())}


def _serve(listener: socket.socket, handler: WSGIHandler) -> None:
    use_pool(settings.WEB_CONNECTIONS)
    WebServer(listener, handler, processes=settings.WEB_PROCESSES, threads=settings.WEB_THREADS).run()
