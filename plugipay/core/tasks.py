from django.conf import settings
from django.db import connection

from plugipay.core.celery import HOURLY, app, periodic
from plugipay.core.notes import write_kept_notes
from plugipay.core.outbox.doorbell import RUN_JOB_TASK
from plugipay.core.outbox.runner import answer_doorbell
from plugipay.core.outbox.upkeep import prune_done_jobs, ring_for_due_jobs
from plugipay.core.statistics import refresh_statistics

app.task(name=RUN_JOB_TASK)(answer_doorbell)
periodic("outbox.sweep")(ring_for_due_jobs)
periodic("outbox.prune", seconds=HOURLY)(prune_done_jobs)
periodic("database.refresh_statistics", seconds=HOURLY / 4)(refresh_statistics)
if connection.vendor == "sqlite":
    periodic("notes.write_kept", seconds=min(settings.SWEEP_SECONDS, 5))(write_kept_notes)
