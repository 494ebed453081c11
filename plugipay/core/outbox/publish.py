"""Telling the workers that a job is waiting."""

import logging
import threading
import time
from contextvars import copy_context

from django.core.signals import request_finished, request_started
from django.dispatch import receiver

from plugipay.config.logs import current_request_id
from plugipay.core.celery import app

logger = logging.getLogger(__name__)

RUN_JOB_TASK = "outbox.run_job"
# After a failure the broker is left alone for a while, so that writes do not each wait for it.
QUIET_SECONDS = 5

_quiet_until = 0.0
_request = threading.local()


def publish(job_id: int, queue: str) -> None:
    """Never raises: the write has committed, and the sweep finds a job whose message was lost."""
    global _quiet_until
    if time.monotonic() < _quiet_until:
        return
    try:
        app.send_task(RUN_JOB_TASK, args=[job_id, current_request_id.get()], queue=str(queue), retry=False)
    except Exception as error:
        _quiet_until = time.monotonic() + QUIET_SECONDS
        logger.warning("The broker is unreachable, so jobs wait for the next sweep: %s", error)


def publish_after_response(job_id: int, queue: str) -> None:
    """For work that no request waits for, so that the caller does not wait for the broker either."""
    if (postponed := getattr(_request, "postponed", None)) is None:
        publish(job_id, queue)
    else:
        # The context holds the request's id.
        postponed.append((copy_context(), job_id, queue))


@receiver(request_started)
def _start_postponing(**signal: object) -> None:
    _request.postponed = []


@receiver(request_finished)
def _publish_postponed(**signal: object) -> None:
    for context, job_id, queue in vars(_request).pop("postponed", ()):
        context.run(publish, job_id, queue)
