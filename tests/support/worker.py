"""Standing in for Celery in in-process tests: the outbox's due jobs run when a test says so."""

from plugipay.core.models import Job
from plugipay.core.outbox.runner import due_jobs, run_job


def run_due_jobs(*queues):
    """Run jobs of the named queues, or of all, until none is due. A job that crashes fails the test."""
    while True:
        jobs = due_jobs().filter(queue__in=queues) if queues else due_jobs()
        job_id = jobs.order_by("pk").values_list("pk", flat=True).first()
        if job_id is None:
            return
        run_job(job_id)
        job = Job.objects.get(pk=job_id)
        assert job.status == Job.Status.DONE, job.last_error
