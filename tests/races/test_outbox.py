from functools import partial

from plugipay.core.models import Job
from plugipay.core.outbox.jobs import JOB_KINDS, JobKind, Queue
from plugipay.core.outbox.runner import run_job
from tests.support.races import race


def test_two_workers_claim_a_job_once(transactional_db, monkeypatch):
    runs = []
    kind = JobKind("tests.note_run", Queue.DEFAULT, runs.append)
    monkeypatch.setitem(JOB_KINDS, kind.name, kind)
    arguments = [str(number) for number in range(10)]

    for argument in arguments:
        race([partial(run_job, kind.enqueue(argument).pk)] * 2)

    assert runs == arguments
    assert set(Job.objects.values_list("status", "attempts")) == {(Job.Status.DONE, 1)}
