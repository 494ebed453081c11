"""The mail server, the payment provider and the webhook receiver, each able to misbehave on request."""

import asyncio
import re
import threading
import time
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, field
from email.parser import BytesHeaderParser

from tests.support.providers.midtrans import FakeMidtrans
from tests.support.receiver import Receiver
from tests.support.smtp import SmtpServer
from tests.support.waiting import PATIENCE_SECONDS, eventually

FAIL, HANG, LOSE_ANSWER = "fail", "hang", "lose its answer"


@dataclass(frozen=True)
class Arrival:
    """Something that was accepted. A refused or unanswered try is none."""

    id: str
    content: object
    at: float = field(default_factory=time.monotonic)


class Mischief:
    """What one server is to do to its next requests, and what it has done."""

    def __init__(self, hang_seconds):
        self.planned, self.done = [], Counter()
        self._hang_seconds, self._over = hang_seconds, threading.Event()
        self._lock, self._trap = threading.Lock(), None

    def plan(self, fault, when=lambda request: True):
        with self._lock:
            self.planned.append((fault, when))

    def fault_for(self, request):
        with self._lock:
            for fault, when in self.planned:
                if when(request):
                    self.planned.remove((fault, when))
                    self.done[fault] += 1
                    return fault
        return None

    def hang(self):
        self._over.wait(self._hang_seconds)

    def end(self):
        self._over.set()

    @contextmanager
    def holding(self, when=lambda request: True, provoke=lambda: None):
        """Runs the block after the server has accepted a request, and before its sender is told."""
        caught, release = [], threading.Event()
        self._trap = when, caught, release
        try:
            provoke()
            yield eventually(lambda: caught, "a request to hold", pause=0.005)[0]
        finally:
            self._trap = None
            release.set()

    def trap_for(self, request):
        """If this request is the one to hold, a function that holds it."""
        with self._lock:
            if not (trap := self._trap) or not trap[0](request):
                return None
            self._trap, (_, caught, release) = None, trap

        def hold():
            caught.append(request)
            release.wait(PATIENCE_SECONDS)

        return hold


class MailServer(SmtpServer):
    def __init__(self, hang_seconds):
        super().__init__()
        self.mischief, self.arrivals = Mischief(hang_seconds), []

    async def handle_DATA(self, server, session, envelope):
        hold = self.mischief.trap_for(envelope)
        if not hold and (fault := self.mischief.fault_for(envelope)):
            if fault == HANG:
                await asyncio.to_thread(self.mischief.hang)
            return "451 4.3.0 Try again later"
        [recipient], subject = envelope.rcpt_tos, _headers(envelope)["Subject"]
        # The number alone, since an invoice that was paid before a repeat goes as paid.
        number = re.search(r"\d{4}-\d\d-\d+", subject)
        self.arrivals.append(Arrival(message_id(envelope), (recipient, number[0] if number else subject)))
        if hold:
            await asyncio.to_thread(hold)
        return "250 OK"


def message_id(envelope):
    return _headers(envelope)["Message-ID"].strip().strip("<>").partition("@")[0]


def _headers(envelope):
    return BytesHeaderParser().parsebytes(envelope.content)


class WebhookReceiver(Receiver):
    def __init__(self, hang_seconds):
        super().__init__()
        self.mischief, self.arrivals = Mischief(hang_seconds), []
        self.behave = self._receive

    def handle_error(self, request, client_address):
        """A killed sender leaves half a request."""

    def _receive(self, handler, request):
        event_id = request.event["id"]
        hold = self.mischief.trap_for(request)
        fault = None if hold else self.mischief.fault_for(request)
        if fault == HANG:
            self.mischief.hang()
        elif fault == FAIL:
            handler.reply(503)
        else:
            self.arrivals.append(Arrival(event_id, request.body))
            if hold:
                hold()
            handler.reply(200)


class Provider(FakeMidtrans):
    """`FAIL` does nothing. `HANG` and `LOSE_ANSWER` do the work first."""

    def __init__(self, hang_seconds):
        super().__init__()
        self.mischief, self._turn = Mischief(hang_seconds), threading.Lock()
        self._server.handle_error = lambda request, address: None

    def answer(self, request):
        if len(request.body) < int(request.headers.get("content-length", 0)):
            return None
        # While a request is held nobody else is answered, so no poll can learn its outcome first.
        with self._turn:
            hold = self.mischief.trap_for(request)
            fault = None if hold else self.mischief.fault_for(request)
            answer = None if fault == FAIL else super().answer(request)
            if hold:
                hold()
        if fault == HANG:
            self.mischief.hang()
            return None
        return (500, {}) if fault else answer

    def moves_money(self, request):
        return self.operation(request) in ("charge", "refund")

    def take_payment(self, amount):
        """The customer pays the latest order for this amount. Returns its callback, if there is one."""
        with self._turn:
            orders = [each for each in self.references() if self.amount_on_wire(each) == amount]
            if not orders:
                return None
            self.pay(orders[-1])
            return self.callback(orders[-1])

    def charges(self):
        taken = (each for each in self.tries if each["transaction_status"] != "pending")
        return [(each["order_id"], self.amount_on_wire(each["order_id"])) for each in taken]

    def refunds(self):
        return [(each, amount) for each, _ in self.charges() for amount in self.refunds_made(each)]
