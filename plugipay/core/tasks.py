from django.conf import settings
from django.db import connection

from plugipay.core.celery import HOURLY, app, periodic
from plugipay.core.db.notes import write_kept_notes
from plugipay.core.db.statistics import refresh_statistics
from plugipay.core.outbox.publish import RUN_JOB_TASK
from plugipay.core.outbox.runner import take_message
from plugipay.core.outbox.upkeep import prune_done_jobs, publish_due_jobs

app.task(name=RUN_JOB_TASK)(take_message)
periodic("outbox.sweep")(publish_due_jobs)
periodic("outbox.prune", seconds=HOURLY)(prune_done_jobs)
periodic("database.refresh_statistics", seconds=HOURLY / 4)(refresh_statistics)
if connection.vendor == "sqlite":
    periodic("notes.write_kept", seconds=min(settings.SWEEP_SECONDS, 5))(write_kept_notes)
