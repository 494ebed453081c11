"""How a supervised process tells its supervisor that it has started, or why it cannot."""

import logging
from multiprocessing.connection import Connection

from plugipay.runtime.command import cause_of

READY = ""

_supervisor: Connection | None = None


class CauseReporter(logging.Handler):
    """Celery and gunicorn log what stops them, and then end as if nothing had happened."""

    def emit(self, record: logging.LogRecord) -> None:
        if _supervisor and record.exc_info and (error := record.exc_info[1]):
            _supervisor.send(cause_of(error))


def report_to(supervisor: Connection) -> None:
    global _supervisor
    _supervisor = supervisor
    logging.getLogger().addHandler(CauseReporter(logging.ERROR))


def report_ready() -> None:
    global _supervisor
    if _supervisor:
        _supervisor.send(READY)
        _supervisor = None
