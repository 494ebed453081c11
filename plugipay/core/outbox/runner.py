"""Claiming and running one job."""

import logging
import time
from datetime import timedelta

from django.db.models import F, QuerySet

from plugipay.config.logs import activity, current_request_id
from plugipay.core import times
from plugipay.core.models import Job
from plugipay.core.outbox.jobs import JOB_KINDS
from plugipay.core.outbox.publish import publish

logger = logging.getLogger(__name__)

LEASE = timedelta(minutes=2)
MAX_ATTEMPTS = 12


def due_jobs() -> QuerySet[Job]:
    return Job.objects.filter(status=Job.Status.PENDING, run_at__lte=times.now())


def backoff(attempts: int) -> timedelta:
    """Five seconds after the first failure, tripling up to six hours: about a day in all."""
    return min(timedelta(seconds=5 * 3 ** (attempts - 1)), timedelta(hours=6))


def take_message(job_id: int, request_id: str = "") -> None:
    """Run the job that a message names, unless it is test mode's and live work of its queue is due.

    Then the oldest live job takes this turn, and the test job goes to the back. The table decides, so it
    holds on any broker, however long the backlog ahead of the live job's own message.
    """
    token = current_request_id.set(request_id)
    try:
        queue = due_jobs().filter(pk=job_id, is_test=True).values_list("queue", flat=True).first()
        live = due_jobs().filter(queue=queue, is_test=False).order_by("run_at")
        if queue and (live_id := live.values_list("pk", flat=True).first()):
            run_job(live_id)
            publish(job_id, queue)
        else:
            _claim_and_run(job_id)
    finally:
        current_request_id.reset(token)


def run_job(job_id: int, request_id: str = "") -> None:
    """`request_id` names the request that caused it. A job that the sweep found has none."""
    token = current_request_id.set(request_id)
    try:
        _claim_and_run(job_id)
    finally:
        current_request_id.reset(token)


def _claim_and_run(job_id: int) -> None:
    if not due_jobs().filter(pk=job_id).update(run_at=times.now() + LEASE, attempts=F("attempts") + 1):
        return
    claimed = Job.objects.get(pk=job_id)
    # Matching on attempts keeps a worker that outlived its lease from overwriting its successor.
    own_claim = Job.objects.filter(pk=job_id, attempts=claimed.attempts)
    if claimed.attempts > MAX_ATTEMPTS:
        own_claim.update(status=Job.Status.FAILED, finished_at=times.now())
        return
    started = time.perf_counter()
    try:
        JOB_KINDS[claimed.task].run(claimed.argument)
    except Exception as error:
        logger.exception("Job %s (%s) failed", job_id, claimed.task)
        own_claim.update(run_at=times.now() + backoff(claimed.attempts), last_error=repr(error)[:2000])
    else:
        own_claim.update(status=Job.Status.DONE, finished_at=times.now())
        elapsed = round((time.perf_counter() - started) * 1000, 1)
        activity.info("job", extra={"fields": {"task": claimed.task, "job_id": job_id, "ms": elapsed}})
