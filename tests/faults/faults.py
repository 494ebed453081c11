"""The faults. Each returns only once it has been seen to bite, and the installation to work again."""

import time
from collections import Counter
from dataclasses import dataclass, field

from django.conf import settings

from plugipay.core.outbox.jobs import Queue
from tests.faults.client import CUT_OFF, UNREACHABLE
from tests.faults.outside import FAIL, HANG, LOSE_ANSWER, message_id
from tests.faults.processes import BEAT, WEB
from tests.support.waiting import eventually

UNRECORDED = {
    Queue.MAIL: "SELECT id FROM mail_message WHERE status = 'queued'",
    Queue.WEBHOOKS: "SELECT event_id FROM webhooks_delivery WHERE status = 'pending'",
}


@dataclass(frozen=True)
class Loss:
    """A kill or the loss of the database, and the mail and events that were not recorded as sent by then."""

    began: float
    ended: float
    unrecorded: frozenset


@dataclass
class Faults:
    random: object
    processes: object
    database: object
    client: object
    mail: object
    receiver: object
    provider: object
    # A story whose subscription renews only when it is made to.
    subscriber: object
    subscription_id: str
    postgresql: object = None
    redis: object = None
    done: Counter = field(default_factory=Counter)
    losses: list = field(default_factory=list)
    # When each loss of the database began and ended.
    outages: list = field(default_factory=list)

    def one_of_each(self, *, apart):
        """`apart` is the most operations that pass between two faults."""
        faults = [
            self.kill_a_web_process,
            self.kill_the_web_server_as_money_moves,
            self.kill_workers_between_charging_a_renewal_and_recording_it,
            self.kill_workers_between_sending_mail_and_recording_it,
            self.kill_workers_between_sending_an_event_and_recording_it,
            self.kill_the_other_workers_and_beat,
        ]
        if self.postgresql:
            faults += [self.empty_redis, self.stop_redis, self.crash_postgresql]
        self._plan_mischief()
        for fault in self.random.sample(faults, len(faults)):
            self._await_operations(self.random.randint(1, apart))
            fault()
            self.done[fault.__name__] += 1
        for server in (self.mail, self.receiver, self.provider):
            eventually(
                lambda server=server: not server.mischief.planned, f"{type(server).__name__} to misbehave"
            )

    def kill_a_web_process(self):
        def cut_a_request_off():
            self.processes.kill_one_web_process(self.random)
            self._await_operations(2)
            return self.client.setbacks[CUT_OFF] > before

        before = self.client.setbacks[CUT_OFF]
        eventually(cut_a_request_off, "a kill to cut a request off")

    def kill_the_web_server_as_money_moves(self):
        with self.provider.mischief.holding(self.provider.moves_money):
            self.processes.kill_all(WEB)

    def kill_workers_between_charging_a_renewal_and_recording_it(self):
        def is_the_renewal(request):
            charged = request.json.get("transaction_details", {}).get("gross_amount")
            return charged == self.subscriber.amount

        def renew():
            self.database.skip_a_day(self.subscription_id)

        with self.provider.mischief.holding(is_the_renewal, provoke=renew) as request:
            reference = request.json["transaction_details"]["order_id"]
            self.processes.kill_all(Queue.PAYMENTS)
            assert (reference, self.subscriber.amount) in self.provider.charges()
            status = self.database.column("SELECT status FROM payments_attempt WHERE id = %s", reference)
            assert status == ["starting"]
        self.subscriber.ends("paid", payments=[self.subscriber.amount])

    def kill_workers_between_sending_mail_and_recording_it(self):
        self._kill_senders(self.mail, Queue.MAIL)

    def kill_workers_between_sending_an_event_and_recording_it(self):
        self._kill_senders(self.receiver, Queue.WEBHOOKS)

    def kill_the_other_workers_and_beat(self):
        for role in (Queue.DEFAULT, Queue.PDF, BEAT):
            self.processes.kill_all(role)

    def empty_redis(self):
        eventually(self.redis.empty, "Redis to hold something")
        self._await_recovery()

    def stop_redis(self):
        self.redis.kill()
        self._await_operations(3)
        self.redis.start()
        self._await_recovery()

    def crash_postgresql(self):
        """One email is answered only once the database is back, so that one has no excuse for a repeat."""
        with self.mail.mischief.holding() as envelope:
            began, before = time.monotonic(), len(self.client.crashes)
            self.postgresql.crash()
            eventually(lambda: len(self.client.crashes) > before, "a request to miss the database")
            self.postgresql.start()
            self.outages.append((began, time.monotonic()))
            sender_still_waits = time.monotonic() - began < settings.EMAIL_TIMEOUT / 2
            self._note_loss(began, *UNRECORDED, spared=message_id(envelope) if sender_still_waits else None)
        self._await_recovery()

    def kill_everything(self):
        """The last fault. While nothing runs, every lease and backoff is ended."""
        began, before = time.monotonic(), self.client.setbacks[UNREACHABLE]
        self.processes.kill_everything()
        self._note_loss(began, *UNRECORDED)
        for server in (self.mail, self.receiver, self.provider):
            server.mischief.end()
        eventually(lambda: self.client.setbacks[UNREACHABLE] > before, "a request to find nobody")
        self.database.end_every_wait()
        self.processes.start()
        self.done["kill_everything"] += 1

    def _plan_mischief(self):
        """These bite whenever their next request comes, so they overlap the other faults."""
        for fault in (FAIL, HANG, FAIL):
            self.mail.mischief.plan(fault)
            self.receiver.mischief.plan(fault)
        operation = self.provider.operation
        for fault in self.random.sample([FAIL, HANG, LOSE_ANSWER], 3):
            self.provider.mischief.plan(fault, self.provider.moves_money)
            self.provider.mischief.plan(fault, lambda request: operation(request) == "look_up")
        self.provider.mischief.plan(
            self.random.choice([FAIL, HANG, LOSE_ANSWER]), lambda request: operation(request) == "start"
        )

    def _kill_senders(self, server, queue):
        with server.mischief.holding():
            began = time.monotonic()
            self.processes.kill_all(queue)
            self._note_loss(began, queue)

    def _note_loss(self, began, *queues, spared=None):
        ended = time.monotonic()
        unrecorded = frozenset(each for queue in queues for each in self.database.column(UNRECORDED[queue]))
        self.losses.append(Loss(began, ended, unrecorded - {spared}))

    def _await_operations(self, count):
        wanted = self.client.operations.total() + count
        eventually(lambda: self.client.operations.total() >= wanted, "writes to be acknowledged")

    def _await_recovery(self):
        """With no restart: mail and events go out again, and beat and the sweeps bring a poll about."""
        polls = "SELECT coalesce(max(id), 0) FROM core_job WHERE task = 'payments.check_attempt'"
        [last_poll] = self.database.column(polls)
        mails, events = len(self.mail.arrivals), len(self.receiver.arrivals)
        eventually(lambda: len(self.mail.arrivals) > mails, "mail to go out again")
        eventually(lambda: len(self.receiver.arrivals) > events, "events to go out again")
        eventually(
            lambda: self.database.column(f"{polls} AND status = 'done'")[0] > last_poll, "a poll", pause=0.2
        )
