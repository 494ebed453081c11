"""How each queue is keeping up. It is read from the database, so every process gives the same answer."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Count, Min, Q
from django.utils import timezone

from plugipay.core.models import Job
from plugipay.core.outbox.jobs import Queue
from plugipay.mail.models import Message
from plugipay.mail.services.deliver import deliver_message
from plugipay.webhooks.models import Delivery

# Failed deliveries are the receivers' trouble and are kept for weeks, so only recent ones count.
RECENT = timedelta(hours=1)


@dataclass
class Gauges:
    backlog: int = 0
    age_seconds: float = 0
    retrying: int = 0
    failed: int = 0

    def add(self, now: datetime, *, backlog: int, oldest: datetime | None, retrying: int) -> None:
        self.backlog += backlog
        self.retrying += retrying
        self.age_seconds = max(self.age_seconds, round((now - (oldest or now)).total_seconds(), 3))


def outbox_gauges() -> dict[str, Gauges]:
    now = timezone.now()
    gauges = {queue.value: Gauges() for queue in Queue}
    pending = Job.objects.filter(status=Job.Status.PENDING).values("queue")
    for row in pending.annotate(**_measures(now, "run_at")):
        gauges.setdefault(row.pop("queue"), Gauges()).add(now, **row)
    failed = Job.objects.filter(status=Job.Status.FAILED).values_list("queue").annotate(Count("pk"))
    for queue, count in failed:
        gauges.setdefault(queue, Gauges()).failed = count

    gauges[Queue.MAIL].retrying += _messages_to_retry()

    # A webhook delivery is its own outbox row.
    deliveries, webhooks = Delivery.unscoped, gauges[Queue.WEBHOOKS]
    webhooks.add(now, **deliveries.filter(due_at__isnull=False).aggregate(**_measures(now, "due_at")))
    webhooks.failed += deliveries.filter(finished_at__gte=now - RECENT, status=Delivery.Status.FAILED).count()
    return gauges


def _messages_to_retry() -> int:
    """A failed send ends its job and queues another, so the error is on the message."""
    waiting = Job.objects.filter(
        status=Job.Status.PENDING, queue=Queue.MAIL, task=deliver_message.name, last_error=""
    )
    return Message.unscoped.filter(pk__in=waiting.values("argument")).exclude(error="").count()


def _measures(now: datetime, due_field: str) -> dict[str, Count | Min]:
    due = Q(**{f"{due_field}__lte": now})
    return {
        "backlog": Count("pk", filter=due),
        "oldest": Min(due_field, filter=due),
        "retrying": Count("pk", filter=~Q(last_error="")),
    }
