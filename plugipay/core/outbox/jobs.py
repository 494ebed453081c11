"""Declaring kinds of job, and adding one to the outbox."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import partial

from django.db import transaction

from plugipay.core import times
from plugipay.core.models import Job
from plugipay.core.outbox.publish import publish, publish_after_response


class Queue(StrEnum):
    DEFAULT = "default"
    IMPORTS = "imports"
    MAIL = "mail"
    PAYMENTS = "payments"
    PDF = "pdf"
    WEBHOOKS = "webhooks"


@dataclass(frozen=True)
class JobKind:
    name: str
    queue: Queue
    run: Callable[[str], None]

    def enqueue(self, argument: str, *, is_test: bool = False, run_at: datetime | None = None) -> Job:
        """Work on a tenant's row passes that row's `is_test`, so that live work can go first."""
        row = self.unsaved(argument, is_test=is_test, run_at=run_at)
        row.save(force_insert=True)
        if row.run_at <= row.created_at:
            send = publish_after_response if self.queue == Queue.PDF else publish
            transaction.on_commit(partial(send, row.pk, self.queue))
        return row

    def unsaved(self, argument: str, *, is_test: bool = False, run_at: datetime | None = None) -> Job:
        """A row to write in bulk. No message is published for it: the sweep finds it."""
        now = times.now()
        return Job(
            task=self.name,
            argument=argument,
            queue=self.queue,
            is_test=is_test,
            run_at=run_at or now,
            created_at=now,
        )


JOB_KINDS: dict[str, JobKind] = {}


def job(name: str, queue: Queue) -> Callable[[Callable[[str], None]], JobKind]:
    """Declare a job, which must be safe to run twice. Its name is stored in rows: never change it.

    Workers learn of it through its app's `tasks.py`, which must import it.
    """

    def register(run: Callable[[str], None]) -> JobKind:
        JOB_KINDS[name] = JobKind(name, queue, run)
        return JOB_KINDS[name]

    return register
