"""Traffic against a real installation while everything around it breaks. See docs/contributing.md."""

import os
import time
from contextlib import ExitStack
from random import Random
from typing import NamedTuple

import pytest

from tests.faults import servers
from tests.faults.checks import discrepancies, repeats
from tests.faults.client import Client
from tests.faults.database import Database
from tests.faults.evidence import gather
from tests.faults.faults import Faults
from tests.faults.outside import FAIL, HANG, LOSE_ANSWER, MailServer, Provider, WebhookReceiver
from tests.faults.processes import CAN_BE_LISTED, Processes
from tests.faults.stories import OPERATIONS, Shop, Story
from tests.faults.tampering import unnoticed_damage
from tests.faults.traffic import Traffic
from tests.support.installation import PROVIDER_SETTINGS, Installation
from tests.support.waiting import eventually

SEED = os.environ.get("PLUGIPAY_TEST_FAULTS_SEED", "1")


class Form(NamedTuple):
    operations: int
    clients: int
    faults_apart: int
    hang_seconds: int
    sweep_seconds: int


FORM = {
    "short": Form(operations=0, clients=4, faults_apart=5, hang_seconds=1, sweep_seconds=1),
    # Its hangs outlast the longest timeout, which is SMTP's.
    "full": Form(operations=2000, clients=8, faults_apart=60, hang_seconds=22, sweep_seconds=3),
}[os.environ.get("PLUGIPAY_TEST_FAULTS", "short")]

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not CAN_BE_LISTED, reason="Needs Linux's /proc")]
needs_servers = pytest.mark.skipif(not servers.ARE_INSTALLED, reason="Needs pg_ctl and redis-server")


@pytest.fixture(params=["embedded", pytest.param("postgresql", marks=needs_servers)])
def stage(request, tmp_path):
    """An installation that is open for business, and the faults that can befall it."""
    with ExitStack() as stack:
        mail, receiver, provider = (
            stack.enter_context(kind(FORM.hang_seconds)) for kind in (MailServer, WebhookReceiver, Provider)
        )
        own = {}
        if request.param == "postgresql":
            own["postgresql"] = stack.enter_context(servers.OwnPostgreSQL())
            own["redis"] = stack.enter_context(servers.OwnRedis(tmp_path))
        installation = Installation(
            tmp_path,
            DATABASE_URL=own["postgresql"].url if own else "",
            REDIS_URL=own["redis"].url if own else "",
            EMAIL_URL=mail.url,
            PLUGIPAY_TEST_MAIL_LIMIT="1000000",
            PLUGIPAY_SWEEP_SECONDS=str(FORM.sweep_seconds),
            **dict.fromkeys(PROVIDER_SETTINGS, provider.url),
        )
        stack.enter_context(installation)
        for server in (mail, receiver, provider):
            stack.callback(server.mischief.end)
        key = installation.create_workspace_with_command()
        processes = Processes(installation)
        processes.start()
        client = stack.enter_context(Client(processes.url, key))

        shop, random = Shop(client, provider), Random(SEED)
        Story(shop, 0, random).open_shop(receiver.url)
        subscriber = Story(shop, 1, random)
        parts = (processes, Database(installation), client, mail, receiver, provider)
        yield installation, shop, Faults(random, *parts, subscriber, subscriber.subscribe(), **own)


def test_nothing_is_lost_or_doubled(stage):
    installation, shop, faults = stage
    started, operations = time.monotonic(), shop.client.operations
    with Traffic(shop, faults.database, SEED, FORM.clients) as traffic:
        while operations.total() < FORM.operations or not faults.done:
            faults.one_of_each(apart=FORM.faults_apart)
            traffic.raise_any_error()
        eventually(lambda: operations.keys() >= OPERATIONS, "every kind of operation")
        faults.kill_everything()
    _drain(faults.database)

    found = gather(faults, shop.promises)
    print(_summary(faults, found, time.monotonic() - started))
    assert discrepancies(found) == {}
    installation.run("verify_books")

    assert faults.mail.mischief.done.keys() == faults.receiver.mischief.done.keys() == {FAIL, HANG}
    assert faults.provider.mischief.done.keys() == {FAIL, HANG, LOSE_ANSWER}
    assert repeats(found.mail_arrivals)
    assert repeats(found.event_arrivals)
    assert list(unnoticed_damage(found)) == []


def _drain(database):
    """A long backlog may take its time, as long as it shrinks."""
    while left := database.unfinished():
        eventually(lambda: len(database.unfinished()) < len(left), f"work to finish: {left[:20]}", pause=0.3)


def _summary(faults, found, seconds):
    counts = {
        f"{faults.client.operations.total()} operations": faults.client.operations,
        f"{faults.client.setbacks.total()} failed requests": faults.client.setbacks,
        f"{faults.processes.killed} processes killed": faults.done,
        "Mail server": faults.mail.mischief.done,
        "Webhook receiver": faults.receiver.mischief.done,
        "Provider": faults.provider.mischief.done,
        "Documents": {table: len(numbers) for table, numbers in found.series.items()},
        "Money moved": {"charges": len(found.provider_charges), "refunds": len(found.provider_refunds)},
        "Delivered": {"emails": len(found.messages), "events": len(found.events)},
        "Repeated": {
            "emails": len(repeats(found.mail_arrivals)),
            "events": len(repeats(found.event_arrivals)),
        },
    }
    lines = (f"{title}: {dict(values)}" for title, values in counts.items())
    return "\n".join([f"\nSeed {SEED}, {seconds:.0f} s", *lines])
