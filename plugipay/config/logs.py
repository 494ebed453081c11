"""How log records are written. Imported by the settings, so it must not need them."""

import json
import logging
import re
import select
from collections.abc import Sequence
from contextlib import suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from functools import cache
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.http import HttpRequest

from plugipay.config.redaction import redact

LEVELS = ("info", "warning", "error")
PARAMETER = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")
WAIT_FOR_READER_SECONDS = 0.1

current_request_id: ContextVar[str] = ContextVar("request_id", default="")
# A line for each request and job. Their `fields` hold only our own words and numbers.
activity = logging.getLogger("plugipay.activity")


def logging_settings(*, style: str, level: str, secrets: Sequence[str]) -> dict[str, Any]:
    if style not in FORMATTERS or level not in LEVELS:
        raise ImproperlyConfigured(
            f"PLUGIPAY_LOG_FORMAT is json or text, and PLUGIPAY_LOG_LEVEL is one of {', '.join(LEVELS)}."
        )
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"line": {"()": FORMATTERS[style], "secrets": secrets}},
        "handlers": {"console": {"()": UnblockingHandler, "formatter": "line"}},
        # Below a warning, libraries such as httpx report every URL.
        "root": {"handlers": ["console"], "level": "ERROR" if level == "error" else "WARNING"},
        "loggers": {
            activity.name: {"level": level.upper()},
            "django": {"handlers": [], "level": "ERROR"},
            "django.request": {"filters": [name_the_route]},
        },
    }


def route_of(request: HttpRequest) -> str:
    """Such as `/c/{invoice_id}`. The path itself may be a bearer token."""
    return _readable(request.resolver_match.route) if request.resolver_match else "(no route)"


@cache
def _readable(route: str) -> str:
    named = PARAMETER.sub(lambda found: f"{{{found[1] or found[2]}}}", route)
    return "/" + re.sub(r"\\Z|[\\^$]", "", named)


def name_the_route(record: logging.LogRecord) -> bool:
    """Django reports a failed request by its path."""
    request = getattr(record, "request", None)
    if isinstance(request, HttpRequest):
        record.msg, record.args = "A request to %s failed", (route_of(request),)
    # Without a traceback, it would only repeat the request's own line.
    return bool(record.exc_info)


class TextFormatter(logging.Formatter):
    def __init__(self, secrets: Sequence[str] = ()) -> None:
        super().__init__()
        self._secrets = secrets

    def format(self, record: logging.LogRecord) -> str:
        entry = self.entry(record)
        start = "{} {} {}: {}".format(*map(entry.pop, ("time", "level", "logger", "message")))
        traceback = f"\n{entry.pop('traceback')}" if "traceback" in entry else ""
        return start + "".join(f" {name}={value}" for name, value in entry.items()) + traceback

    def entry(self, record: logging.LogRecord) -> dict[str, Any]:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
        }
        if request_id := current_request_id.get():
            entry["request_id"] = request_id
        if record.name == activity.name:
            return entry | getattr(record, "fields", {})
        entry["message"] = redact(entry["message"], self._secrets)
        if record.exc_info:
            entry["traceback"] = redact(self.formatException(record.exc_info), self._secrets)
        return entry


class JsonFormatter(TextFormatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(self.entry(record))


FORMATTERS = {"text": TextFormatter, "json": JsonFormatter}


class UnblockingHandler(logging.StreamHandler):
    """Drops lines while nothing reads them, since a full pipe would otherwise stop every request."""

    def emit(self, record: logging.LogRecord) -> None:
        wait = WAIT_FOR_READER_SECONDS if record.levelno >= logging.WARNING else 0
        with suppress(OSError, ValueError):
            if not select.select([], [self.stream], [], wait)[1]:
                return
        super().emit(record)
