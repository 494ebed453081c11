"""Work that is overdue because no worker takes it. A backlog that is being worked through is not."""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from plugipay.core.models import Job
from plugipay.core.outbox.jobs import Queue
from plugipay.core.outbox.pulse import SWEEPS, last_pulses
from plugipay.webhooks.models import Delivery

SILENCE = timedelta(minutes=1)


def overdue_work() -> list[str]:
    """The names of the queues, and `sweeps` for the periodic tasks."""
    now, pulses = timezone.now(), last_pulses([*Queue, SWEEPS])
    # A retry, and a job whose message was lost, wait for a sweep.
    long_ago = now - SILENCE - timedelta(seconds=2 * settings.SWEEP_SECONDS)
    silent = [queue.value for queue in Queue if pulses.get(queue, long_ago) < now - SILENCE]
    jobs = Job.objects.filter(status=Job.Status.PENDING, queue__in=silent, run_at__lt=long_ago)
    overdue = set(jobs.values_list("queue", flat=True).distinct())
    if Queue.WEBHOOKS in silent and Delivery.unscoped.filter(due_at__lt=long_ago).exists():
        overdue.add(Queue.WEBHOOKS.value)
    if pulses.get(SWEEPS, now) < long_ago:
        overdue.add(SWEEPS)
    return sorted(overdue)
