"""Celery beat, with no state to keep and no backlog to leave."""

import time
from datetime import UTC, datetime
from typing import Any

from celery.beat import ScheduleEntry, Scheduler
from celery.schedules import schedstate

from plugipay.core.celery import PERIODIC_QUEUE, app, has_room
from plugipay.runtime.readiness import report_ready
from plugipay.runtime.supervisor import Program

LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)
RETRY_SECONDS = 1


class PatientScheduler(Scheduler):
    """Holds a due task back while the broker is down or the workers have a round of tasks untaken."""

    def setup_schedule(self) -> None:
        self.merge_inplace(self.app.conf.beat_schedule)
        # All are due at once, or an installation that restarts often would never run the hourly ones.
        for entry in self.schedule.values():
            entry.last_run_at = LONG_AGO

    def is_due(self, entry: ScheduleEntry) -> Any:
        verdict = super().is_due(entry)
        return schedstate(False, RETRY_SECONDS) if verdict.is_due and not self._has_room() else verdict

    @property
    def producer(self) -> None:
        """None of its own: each task is sent through the app's pool, which reconnects."""

    def _has_room(self) -> bool:
        return has_room(self.app, PERIODIC_QUEUE, len(self.schedule))


def beat_programs() -> dict[str, Program]:
    # The tasks' modules fill the schedule.
    app.loader.import_default_modules()
    return {"scheduler": _beat}


def _beat() -> None:
    scheduler = PatientScheduler(app)
    report_ready()
    while True:
        time.sleep(max(scheduler.tick() or 0, 0))
