from django.db import models

from plugipay.core.ids import MAX_ID_LENGTH


class Counter(models.Model):
    """The last number taken in one series, such as a workspace's live invoices."""

    series = models.CharField(primary_key=True, max_length=100)
    value = models.BigIntegerField()

    def __str__(self) -> str:
        return self.series


class ListEnd(models.Model):
    """The last place in one of a tenant's lists. See `places`."""

    series = models.CharField(primary_key=True, max_length=100)
    place = models.CharField(max_length=60)

    def __str__(self) -> str:
        return self.series


class LateRow(models.Model):
    """The place of a row that is listed later than its id sorts. It outlives the row, as a cursor may."""

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    series = models.CharField(max_length=100)
    place = models.CharField(max_length=60)

    class Meta:
        indexes = [models.Index(fields=["series", "place"], name="late_row_place")]

    def __str__(self) -> str:
        return self.id


class Job(models.Model):
    """An outbox row: work that a committed transaction still owes."""

    class Status(models.TextChoices):
        PENDING = "pending"
        DONE = "done"
        FAILED = "failed"

    task = models.CharField(max_length=60)
    argument = models.CharField(max_length=MAX_ID_LENGTH)
    queue = models.CharField(max_length=20)
    # Test mode's work waits for all live work of its queue.
    is_test = models.BooleanField("test mode", default=False)
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.PENDING)
    # Also the lease: claiming a job moves this forward, so a dead worker's job falls due again.
    run_at = models.DateTimeField()
    attempts = models.PositiveIntegerField(default=0)
    last_error = models.TextField(blank=True)
    created_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = "outbox job"
        indexes = [
            models.Index(fields=["status", "queue", "run_at"], name="job_due"),
            models.Index(
                fields=["status", "queue", "run_at"], condition=models.Q(is_test=False), name="job_live_due"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.task}({self.argument})"
