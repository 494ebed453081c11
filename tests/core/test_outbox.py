from contextlib import suppress
from datetime import timedelta

import pytest
import time_machine

from plugipay.core import times
from plugipay.core.celery import app
from plugipay.core.models import Job
from plugipay.core.outbox import upkeep
from plugipay.core.outbox.jobs import JOB_KINDS, JobKind, Queue
from plugipay.core.outbox.runner import LEASE, MAX_ATTEMPTS, run_job

pytestmark = pytest.mark.django_db


@pytest.fixture
def clock():
    with time_machine.travel(times.now(), tick=False) as traveller:
        yield traveller


@pytest.fixture(autouse=True)
def take_messages():
    """Empties the broker's queue, which other tests fill too, and says how much it held."""

    def take():
        with app.connection_for_write() as connection:
            return connection.default_channel.queue_purge(Queue.DEFAULT.value)

    take()
    return take


@pytest.fixture
def enqueue(monkeypatch):
    def add(run):
        monkeypatch.setitem(JOB_KINDS, "test", JobKind("test", Queue.DEFAULT, run))
        return JOB_KINDS["test"].enqueue("argument").pk

    return add


def test_a_job_runs_once_however_often_it_is_rung_and_is_then_pruned(enqueue, clock):
    runs = []
    job_id = enqueue(runs.append)

    run_job(job_id)
    clock.shift(timedelta(days=2))
    run_job(job_id)
    upkeep.prune_done_jobs()

    assert (runs, Job.objects.count()) == (["argument"], 0)


def test_the_sweep_finds_a_killed_workers_job_when_its_lease_ends(enqueue, clock, monkeypatch):
    def killed(argument):
        raise KeyboardInterrupt

    job_id = enqueue(killed)
    published = []
    monkeypatch.setattr(upkeep, "publish", lambda job_id, queue: published.append(job_id))
    with suppress(KeyboardInterrupt):
        run_job(job_id)

    upkeep.publish_due_jobs()
    assert published == []
    clock.shift(LEASE)
    upkeep.publish_due_jobs()
    assert published == [job_id]


def test_sweeps_pile_nothing_up_for_a_stopped_worker(enqueue, take_messages, monkeypatch):
    monkeypatch.setattr(upkeep, "MESSAGES_PER_SWEEP", 3)
    for _ in range(5):
        enqueue(print)

    for _ in range(2):
        for _ in range(10):
            upkeep.publish_due_jobs()
        assert take_messages() == 3


def test_a_failing_job_backs_off_then_waits_for_an_operator(enqueue, clock):
    job_id = enqueue(lambda argument: 1 / 0)
    waits = []
    for _ in range(MAX_ATTEMPTS + 1):
        run_job(job_id)
        waits.append(Job.objects.get().run_at - times.now())
        clock.shift(waits[-1])

    job = Job.objects.get()
    assert (job.status, "ZeroDivisionError" in job.last_error) == ("failed", True)
    assert [wait.total_seconds() for wait in waits[:3]] == [5, 15, 45]
    assert upkeep.retry_failed_jobs(Job.objects.all()) == 1
