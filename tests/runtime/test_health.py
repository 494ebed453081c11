import time
from datetime import timedelta

import time_machine
from django.db import OperationalError, connection

from plugipay.core import times
from plugipay.core.models import Job
from plugipay.runtime.provision import provision_first_run
from plugipay.webhooks.models import Delivery
from tests.support.installation import free_port
from tests.support.worker import run_due_jobs


def test_ready_only_while_the_database_answers(client, db):
    def fail(*arguments):
        raise OperationalError("connection lost")

    assert client.get("/healthz").status_code == 200
    with connection.execute_wrapper(fail):
        assert client.get("/healthz").status_code == 503


def test_each_queue_shows_its_age_backlog_and_failures(client, db, settings):
    now = times.now()
    for seconds, fields in [
        (-90, {}),
        (-5, {}),
        (60, {"last_error": "Timeout"}),
        (-900, {"status": "failed", "last_error": "Timeout"}),
        (-900, {"status": "done"}),
    ]:
        Job.objects.create(queue="pdf", run_at=now + timedelta(seconds=seconds), created_at=now, **fields)
    assert client.get("/metrics").status_code == 404
    settings.METRICS_TOKEN = "for-prometheus"
    assert client.get("/metrics", headers={"Authorization": "Bearer guess"}).status_code == 401

    with time_machine.travel(now, tick=False):
        outbox = client.get("/healthz").json()["outbox"]
        metrics = client.get("/metrics", headers={"Authorization": "Bearer for-prometheus"}).text.splitlines()
    assert outbox["pdf"] == {"backlog": 2, "age_seconds": 90, "retrying": 1, "failed": 1}
    assert outbox["mail"] == {"backlog": 0, "age_seconds": 0, "retrying": 0, "failed": 0}
    assert {'plugipay_outbox_age_seconds{queue="pdf"} 90.0', 'plugipay_outbox_failed{queue="pdf"} 1'} < set(
        metrics
    )


def test_webhook_deliveries_count_as_their_queues_backlog(client, merchant, settings):
    settings.ALLOW_PRIVATE_URLS = True
    assert merchant.post("/webhook-endpoints", {"url": "http://127.0.0.1:9/", "events": ["*"]}).ok
    merchant.invoice("draft")
    assert client.get("/healthz").json()["outbox"]["webhooks"]["backlog"] == Delivery.unscoped.count() > 0


def test_an_unreachable_mail_server_shows_in_the_figures_and_the_log(
    client, merchant, mail_server, settings, caplog
):
    def retrying():
        return client.get("/healthz").json()["outbox"]["mail"]["retrying"]

    settings.EMAIL_PORT = free_port()
    merchant.receipt()
    assert retrying() == 0

    run_due_jobs("mail")
    assert retrying() == 1
    assert "was not sent: ConnectionRefusedError" in caplog.text

    settings.EMAIL_PORT = mail_server.port
    with time_machine.travel(times.now() + timedelta(minutes=1)):
        run_due_jobs("mail")
    assert retrying() == 0


def test_the_demos_past_is_not_the_outboxs_age(client, db):
    started = time.monotonic()
    provision_first_run(demo=True)

    pdf = client.get("/healthz").json()["outbox"]["pdf"]
    assert pdf["backlog"] > 0
    assert pdf["age_seconds"] <= time.monotonic() - started
