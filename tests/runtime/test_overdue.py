from datetime import timedelta

import pytest
import time_machine
from django.core.cache import caches

from plugipay.core import times
from plugipay.core.models import Job
from plugipay.core.outbox import pulse
from tests.runtime.test_workers import pay_an_invoice
from tests.support.dashboard import signed_in
from tests.support.installation import Installation
from tests.support.waiting import eventually


@pytest.fixture
def clock(db):
    """No worker has been seen."""
    with time_machine.travel(times.now() - timedelta(days=1), tick=False) as earlier:
        pulse.record_pulse()
        caches["pulses"].clear()
        earlier.shift(timedelta(days=1))
        yield earlier
    caches["pulses"].clear()


def overdue(client):
    response = client.get("/healthz")
    body = response.json()
    assert (response.status_code, body["status"]) == (200, "work_overdue" if body["overdue"] else "ok")
    return body["overdue"]


def queue_job(queue, due_in=0):
    Job.objects.create(queue=queue, run_at=times.now() + timedelta(seconds=due_in), created_at=times.now())


def test_only_work_that_is_long_due_and_that_nobody_takes_is_overdue(client, clock):
    queue_job("mail")
    queue_job("imports")
    queue_job("payments", due_in=3600)
    clock.shift(100)
    assert overdue(client) == []
    clock.shift(30)
    assert overdue(client) == ["imports", "mail"]

    with pulse.working_on("mail"):
        pass
    with pulse.working_on("imports"):
        pulse.record_pulse()
        assert overdue(client) == []
        clock.shift(61)
        pulse.record_pulse()
        assert overdue(client) == ["mail"]


def test_deliveries_and_sweeps_count_too(client, clock, merchant, settings):
    settings.ALLOW_PRIVATE_URLS = True
    assert merchant.post("/webhook-endpoints", {"url": "http://127.0.0.1:9/", "events": ["*"]}).ok
    merchant.invoice()
    Job.objects.all().delete()
    pulse.expect_sweeps()
    assert overdue(client) == []
    clock.shift(130)
    pulse.expect_sweeps()
    assert overdue(client) == ["sweeps", "webhooks"]

    with pulse.working_on("sweeps"), pulse.working_on("webhooks"):
        pulse.record_pulse()
    assert overdue(client) == []


def test_the_dashboard_says_so_in_both_languages(clock, merchant):
    english, indonesian = signed_in(merchant, locale="en"), signed_in(merchant, "read_only", locale="id")
    assert "overdue-work" not in english.get("/dashboard").text

    queue_job("mail", due_in=-600)
    assert "Waiting: emails." in english.get("/dashboard").text
    assert "Yang tertunda: email." in indonesian.get("/dashboard/invoices").text


AGE_EVERYTHING = """
from datetime import timedelta
from django.core.cache import caches
from django.utils import timezone
from plugipay.core.models import Job
from plugipay.webhooks.models import Delivery
then = timezone.now() - timedelta(hours=1)
Job.objects.update(run_at=then)
Delivery.unscoped.update(due_at=then)
assert caches["pulses"].touch("sweeps", None)
caches["pulses"].set("sweeps", then)
"""


@pytest.mark.slow
def test_a_web_server_alone_misses_its_workers_until_they_start(tmp_path, live_smtp):
    with Installation(tmp_path, EMAIL_URL=live_smtp.url) as made:
        key = made.create_workspace_with_command()
        with made.start(command="web").http(key) as api:
            endpoint = {"url": "http://127.0.0.1:9/", "events": ["*"]}
            api.post("/v1/webhook-endpoints", json=endpoint).raise_for_status()
            address = pay_an_invoice(api)
            made.python(AGE_EVERYTHING)
            assert overdue(api) == ["mail", "pdf", "sweeps", "webhooks"]

            # A hanging mail server, and deliveries that wait behind a retry, are no missing worker.
            live_smtp.hanging.add(address)
            made.spawn("worker")
            eventually(lambda: overdue(api) == ["sweeps"], "the workers' pulses")
            assert api.get("/healthz").json()["outbox"]["webhooks"]["age_seconds"] > 3000
            live_smtp.hanging.remove(address)
            made.spawn("beat")
            eventually(lambda: overdue(api) == [], "a sweep")
