"""Finding what a lost message or a killed worker left, and clearing what is finished."""

from datetime import timedelta

from django.db.models import QuerySet

from plugipay.core import times
from plugipay.core.celery import app, has_room
from plugipay.core.models import Job
from plugipay.core.outbox.jobs import Queue
from plugipay.core.outbox.publish import publish
from plugipay.core.outbox.runner import due_jobs

MESSAGES_PER_SWEEP = 500
KEEP_DONE = timedelta(days=1)


def publish_due_jobs() -> None:
    for queue in Queue:
        oldest = due_jobs().filter(queue=queue).order_by("is_test", "run_at")[:MESSAGES_PER_SWEEP]
        job_ids = list(oldest.values_list("pk", flat=True))
        # Publishing again and again for a worker that is behind, or stopped, would fill the broker.
        if job_ids and has_room(app, queue.value, MESSAGES_PER_SWEEP):
            for job_id in job_ids:
                publish(job_id, queue)


def prune_done_jobs() -> None:
    """Failed jobs stay, for an operator to read and retry."""
    Job.objects.filter(status=Job.Status.DONE, finished_at__lt=times.now() - KEEP_DONE).delete()


def retry_failed_jobs(jobs: QuerySet[Job]) -> int:
    return jobs.filter(status=Job.Status.FAILED).update(
        status=Job.Status.PENDING, attempts=0, run_at=times.now(), finished_at=None
    )
