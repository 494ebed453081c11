"""Sending every endpoint's deliveries at once.

One thread claims and records, on one database connection. The requests wait on an event loop in another,
so an endpoint that hangs holds a socket, and no thread or connection that another endpoint needs.
Live deliveries are claimed first and recorded first, and test mode can never take the room that they need.
"""

import asyncio
import logging
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from queue import Empty, PriorityQueue

from django.db import connection

from plugipay.core.outbox.jobs import Queue
from plugipay.core.outbox.pulse import working_on
from plugipay.webhooks.models import Delivery
from plugipay.webhooks.sending.exchange import Outcome, exchange
from plugipay.webhooks.services.claim import claim_deliveries, endpoints_with_work
from plugipay.webhooks.services.record import record_attempt

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.25
PAUSE_AFTER_ERROR_SECONDS = 2
REQUESTS_PER_ENDPOINT = 4
# From this many open requests on, each endpoint gets one, which keeps the rest for those that have none.
CROWDED = 200
# Within the usual limit of 1,024 open files.
MAX_REQUESTS = 900
MAX_TEST_REQUESTS = 300


class Courier:
    def __init__(self) -> None:
        self._open: Counter[str] = Counter()
        self._open_in_test_mode = 0
        # By whether it is a test, then by arrival.
        self._answered: PriorityQueue[tuple[bool, int, Delivery, Outcome]] = PriorityQueue()
        self._arrivals = count()
        self._stopping = threading.Event()
        self._next_poll = 0.0
        self._loop = asyncio.new_event_loop()
        # Name lookups block, and a dead name server must not use up their threads. They start on demand.
        self._loop.set_default_executor(ThreadPoolExecutor(4 * MAX_REQUESTS))
        self._network = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._dispatcher = threading.Thread(target=self._work, daemon=True)

    def start(self) -> None:
        self._network.start()
        self._dispatcher.start()

    def stop(self) -> None:
        """Finish and record the requests that are open."""
        self._stopping.set()
        self._dispatcher.join()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._network.join()
        self._loop.close()

    def _work(self) -> None:
        while self._open or not self._stopping.is_set():
            try:
                with working_on(Queue.WEBHOOKS):
                    self._take_turn()
            except Exception as error:
                # Whatever was claimed and not recorded falls due again when its lease ends.
                logger.warning("Webhooks are held up: %r", error)
                connection.close()
                self._stopping.wait(PAUSE_AFTER_ERROR_SECONDS)
        connection.close()

    def _take_turn(self) -> None:
        if time.monotonic() >= self._next_poll and not self._stopping.is_set():
            waiting = endpoints_with_work()
            for endpoint_id in sorted(waiting, key=lambda each: (waiting[each], self._open[each])):
                self._send_due(endpoint_id, is_test=waiting[endpoint_id])
            self._next_poll = time.monotonic() + POLL_SECONDS
        try:
            is_test, _arrival, delivery, outcome = self._answered.get(timeout=POLL_SECONDS)
        except Empty:
            return
        self._open -= Counter([delivery.endpoint_id])
        self._open_in_test_mode -= is_test
        record_attempt(delivery, outcome)
        self._send_due(delivery.endpoint_id, is_test=is_test)

    def _send_due(self, endpoint_id: str, *, is_test: bool) -> None:
        total = self._open.total()
        crowd = total if is_test else total - self._open_in_test_mode
        share = REQUESTS_PER_ENDPOINT if crowd < CROWDED else 1
        room = min(share - self._open[endpoint_id], MAX_REQUESTS - total)
        if is_test:
            room = min(room, MAX_TEST_REQUESTS - self._open_in_test_mode)
        if room <= 0 or self._stopping.is_set():
            return
        for delivery in claim_deliveries(endpoint_id, room):
            self._open[endpoint_id] += 1
            self._open_in_test_mode += is_test
            asyncio.run_coroutine_threadsafe(self._send(delivery), self._loop)

    async def _send(self, delivery: Delivery) -> None:
        outcome = await exchange(delivery)
        self._answered.put((delivery.is_test, next(self._arrivals), delivery, outcome))
