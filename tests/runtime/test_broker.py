import time
from concurrent.futures import ThreadPoolExecutor
from queue import Empty

import pytest
from celery import Celery
from kombu import Connection

from plugipay.core.celery import HOURLY, PERIODIC_QUEUE, redis_key_prefix
from plugipay.core.outbox.folder_transport import Transport
from plugipay.runtime.beat import PatientScheduler
from tests.support.waiting import eventually


def connect(folder):
    return Connection("filesystem://localhost", transport=Transport, transport_options={"folder": folder})


def take_all(folder, name):
    taken = []
    with connect(folder) as connection, connection.SimpleQueue(name, no_ack=True) as queue:
        while True:
            try:
                taken.append(queue.get_nowait())
            except Empty:
                return taken


def put(folder, name, bodies):
    with connect(folder) as connection, connection.SimpleQueue(name) as queue:
        for body in bodies:
            queue.put({"n": body})


def test_each_message_goes_to_one_reader_in_order(tmp_path):
    put(tmp_path, "mail", range(300))
    put(tmp_path, "pdf", ["other"])
    with ThreadPoolExecutor() as threads:
        readers = threads.map(take_all, [tmp_path] * 4, ["mail"] * 4)
        shares = [[message.payload["n"] for message in taken] for taken in readers]
    assert sorted(number for share in shares for number in share) == list(range(300))
    assert all(share == sorted(share) for share in shares)


def test_a_damaged_or_unfinished_message_is_passed_over(tmp_path):
    put(tmp_path, "mail", [1])
    (tmp_path / "mail" / "0.msg").write_text('{"bo')
    (tmp_path / "mail" / "1-being-written").write_text('{"bo')
    assert [message.payload["n"] for message in take_all(tmp_path, "mail")] == [1]
    assert [path.name for path in (tmp_path / "mail").iterdir()] == ["1-being-written"]


def test_installations_on_one_redis_have_their_own_keys(settings):
    ours = redis_key_prefix()
    settings.SECRET_KEY = "another installation's"
    assert redis_key_prefix() != ours


@pytest.fixture
def scheduler(tmp_path):
    app = Celery(fixups=[], set_as_current=False, broker="filesystem://localhost")
    app.conf.update(broker_transport=Transport, broker_transport_options={"folder": str(tmp_path)})
    app.conf.beat_schedule = {
        name: {"task": name, "schedule": seconds, "options": {"queue": PERIODIC_QUEUE}}
        # Celery moves each next run 10 ms forward, so a shorter interval would jump the queue.
        for name, seconds in (("hourly", HOURLY), ("constant", 0.02))
    }
    return PatientScheduler(app)


def test_beat_runs_hourly_tasks_at_once_and_piles_nothing_up(scheduler, tmp_path):
    def sent_in_twenty_ticks():
        for _ in range(2):
            eventually(lambda: scheduler.tick() == 0, "beat to send a task")
        for _ in range(20):
            time.sleep(0.005)
            scheduler.tick()
        return sorted(message.headers["task"] for message in take_all(tmp_path, PERIODIC_QUEUE))

    assert sent_in_twenty_ticks() == ["constant", "hourly"]
    assert sent_in_twenty_ticks() == ["constant", "constant"]
