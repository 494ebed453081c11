"""Celery workers: a process for each queue, so that no queue waits for another."""

import os
import signal
import socket
import threading
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from celery.concurrency import thread
from celery.worker import WorkController, state
from django.db import close_old_connections

from plugipay.core.celery import PERIODIC_QUEUE, app
from plugipay.core.db.pool import release_connection, use_pool
from plugipay.core.outbox.jobs import Queue
from plugipay.core.outbox.publish import RUN_JOB_TASK
from plugipay.core.outbox.pulse import SWEEPS, start_pulse, working_on
from plugipay.runtime.broker_check import check_broker
from plugipay.runtime.readiness import report_ready
from plugipay.runtime.supervisor import Program

# Most jobs wait on other people's servers. PDFs and imports need the processor, which threads don't add to.
THREADS = {
    Queue.DEFAULT: 2,
    Queue.MAIL: 6,
    Queue.WEBHOOKS: 6,
    Queue.PAYMENTS: 4,
    Queue.PDF: 1,
    Queue.IMPORTS: 1,
}
PDF_NICENESS = 5


class OnDemandThreads(thread.TaskPool):
    """Makes the consumer wait for a free thread, which leaves a backlog in the broker.

    Celery's prefetch limit would do that too, but it learns of a freed thread up to two seconds late.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._free = threading.Semaphore(self.limit)

    def on_apply(
        self,
        target: Callable[..., Any],
        args: tuple[Any, ...] | None = None,
        kwargs: dict[str, Any] | None = None,
        callback: Callable[..., Any] | None = None,
        accept_callback: Callable[..., Any] | None = None,
        **options: Any,
    ) -> Any:
        self._free.acquire()
        if accept_callback:
            accept_callback(os.getpid(), time.monotonic())
        result = super().on_apply(partial(self._run, target), args, kwargs, callback)
        result.f.add_done_callback(lambda future: self._free.release())
        return result

    def _run(self, target: Callable[..., Any], task_name: str, *args: Any, **kwargs: Any) -> Any:
        [queue] = set(app.amqp.queues.consume_from) - {PERIODIC_QUEUE}
        close_old_connections()
        try:
            with working_on(queue if task_name == RUN_JOB_TASK else SWEEPS):
                return target(task_name, *args, **kwargs)
        finally:
            release_connection()


def worker_programs(queues: Iterable[Queue]) -> dict[str, Program]:
    # Before the fork, so that the processes share the tasks' code.
    app.loader.import_default_modules()
    broker_answers = check_broker()
    return {f"{queue} worker": partial(_work, queue, broker_answers) for queue in queues}


def _work(queue: Queue, broker_answers: bool) -> None:
    if queue == Queue.PDF:
        os.nice(PDF_NICENESS)
    # One more for the pulse. The webhooks' courier has no job beside it.
    use_pool(THREADS[queue] + 1)
    start_pulse()
    signal.signal(signal.SIGTERM, lambda number, frame: setattr(state, "should_stop", os.EX_OK))
    worker = WorkController(
        app=app,
        hostname=f"{queue}-{os.getpid()}@{socket.gethostname()}",
        queues=[queue.value, PERIODIC_QUEUE] if queue == Queue.DEFAULT else [queue.value],
        pool_cls=OnDemandThreads,
        concurrency=THREADS[queue],
        prefetch_multiplier=0,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
        ready_callback=lambda consumer: report_ready(),
    )
    if not broker_answers:
        # It is as ready as it can be, and the web server must not wait for Redis.
        report_ready()
    worker.start()
