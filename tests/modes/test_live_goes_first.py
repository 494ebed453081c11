import ast
import json

import pytest

from plugipay.core.models import Job
from plugipay.core.outbox import runner, upkeep
from plugipay.core.outbox.jobs import JOB_KINDS, JobKind, Queue
from plugipay.core.outbox.sweeps import each_separately
from plugipay.customers.models import Customer
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.sending import courier
from plugipay.webhooks.services.emit import emit
from tests.support.installation import REDIS_URL, Installation
from tests.support.receiver import Receiver
from tests.support.waiting import eventually

FINISHED = """
import ast
import json
from plugipay.core.models import Job
jobs = Job.objects.filter(task="receipts.render_pdf").order_by("finished_at")
print(json.dumps(list(jobs.values_list("is_test", "status"))))
"""


@pytest.mark.parametrize("queue", Queue)
def test_live_jobs_run_before_the_test_jobs_that_rang_first(db, monkeypatch, queue):
    ran = []
    monkeypatch.setitem(JOB_KINDS, "note", kind := JobKind("note", queue, ran.append))
    names = ["test 1", "test 2", "test 3", "live 1", "live 2"]
    broker = [kind.enqueue(name, is_test=name.startswith("test")).pk for name in names]
    monkeypatch.setattr(runner, "publish", lambda job_id, queue: broker.append(job_id))

    while broker:
        runner.take_message(broker.pop(0))

    assert (ran[:2], sorted(ran[2:])) == (names[3:], names[:3])


def test_every_job_on_a_tenants_row_is_told_its_mode(settings):
    root = settings.PACKAGE_DIR.parent
    packages = [init.parent for init in root.glob("*/__init__.py") if init.parent.name != "tests"]
    sources = {path: path.read_text() for package in packages for path in package.rglob("*.py")}
    untold = {
        str(path.relative_to(root))
        for path, source in sources.items()
        if ".enqueue(" in source or ".unsaved(" in source
        for call in ast.walk(ast.parse(source))
        if isinstance(call, ast.Call)
        and getattr(call.func, "attr", None) in ("enqueue", "unsaved")
        and "is_test" not in [keyword.arg for keyword in call.keywords]
    }
    # Invitations and password resets belong to no mode.
    assert untold == {"dashboard/accounts/mail.py"}


def test_the_sweep_rings_for_live_jobs_first(db, monkeypatch):
    kind, published = JobKind("note", Queue.DEFAULT, print), []
    *_, live = (kind.enqueue("", is_test=is_test) for is_test in (True, True, False))
    monkeypatch.setattr(upkeep, "MESSAGES_PER_SWEEP", 1)
    monkeypatch.setattr(upkeep, "has_room", lambda *arguments: True)
    monkeypatch.setattr(upkeep, "publish", lambda job_id, queue: published.append(job_id))

    upkeep.publish_due_jobs()

    assert (published, Job.objects.count()) == ([live.pk], 3)


def test_a_sweep_takes_live_rows_first(merchant):
    test, live = merchant.customer()["id"], merchant.with_key(mode="live").customer()["id"]
    taken = []

    each_separately(Customer.unscoped.order_by("created_at"), taken.append)

    assert taken == [live, test]


@pytest.mark.django_db(transaction=True)
def test_hanging_test_webhooks_leave_room_for_live_ones(merchant, settings, monkeypatch):
    settings.ALLOW_PRIVATE_URLS = True
    monkeypatch.setattr(courier, "MAX_REQUESTS", 4)
    monkeypatch.setattr(courier, "MAX_TEST_REQUESTS", 2)
    live = merchant.with_key(mode="live")
    with Receiver() as receiver:
        receiver.behave = lambda handler, request: handler.hang()
        merchant.post("/webhooks", {"url": f"{receiver.url}/test"})
        live.post("/webhooks", {"url": f"{receiver.url}/live"})
        for number in range(6):
            emit(merchant.tenant, EventType.INVOICE_CREATED, {"id": f"inv_{number}"})
        running = courier.Courier()
        running.start()
        try:
            eventually(lambda: len(receiver.types("/test")) >= 2)
            emit(live.tenant, EventType.INVOICE_CREATED, {"id": "inv_live"})
            eventually(lambda: receiver.types("/live"))
            assert [request.path for request in receiver.requests] == ["/test", "/test", "/live"]
        finally:
            receiver.released.set()
            running.stop()


@pytest.mark.slow
@pytest.mark.parametrize("broker", sorted({"", REDIS_URL}), ids=lambda url: "redis" if url else "folder")
def test_a_real_worker_takes_live_work_from_behind_a_backlog_in_the_broker(tmp_path, broker):
    with Installation(tmp_path, REDIS_URL=broker) as made:
        test_key = made.create_workspace_with_command()
        live_key = made.create_workspace(live=True)
        made.start(command="web")
        for key in (test_key, test_key, test_key, live_key):
            with made.http(key) as api:
                customer = api.post("/v1/customers", json={"name": "Alice"}).json()["data"]["id"]
                lines = [{"description": "Kopi", "amount": 25_000}]
                body = {"customerId": customer, "currency": "IDR", "lines": lines, "status": "open"}
                invoice = api.post("/v1/invoices", json=body).json()["data"]["id"]
                api.post(f"/v1/invoices/{invoice}/pay", headers={"Idempotency-Key": invoice})

        # With no scheduler there is no sweep, so only the broker's messages bring work.
        made.spawn("worker", "--queues", "pdf")

        eventually(lambda: "pending" not in made.python(FINISHED), "every PDF")
        assert json.loads(made.python(FINISHED)) == [[False, "done"], *[[True, "done"]] * 3]
