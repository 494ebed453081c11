"""Sending every endpoint's deliveries at once.

One thread claims and records, on one database connection. The requests wait on an event loop in another,
so an endpoint that hangs holds a socket, and no thread or connection that another endpoint needs.
"""

import asyncio
import logging
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from queue import Empty, SimpleQueue

from django.db import connection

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


class Courier:
    def __init__(self) -> None:
        self._open: Counter[str] = Counter()
        self._answered: SimpleQueue[tuple[Delivery, Outcome]] = SimpleQueue()
        self._stopping = threading.Event()
        self._next_poll = 0.0
        self._loop = asyncio.new_event_loop()
        # Name lookups block, and a dead name server must not use up their threads. They start on demand.
        self._loop.set_default_executor(ThreadPoolExecutor(4 * MAX_REQUESTS))
        self._network = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._clerk = threading.Thread(target=self._work, daemon=True)

    def start(self) -> None:
        self._network.start()
        self._clerk.start()

    def stop(self) -> None:
        """Finish and record the requests that are open."""
        self._stopping.set()
        self._clerk.join()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._network.join()
        self._loop.close()

    def _work(self) -> None:
        while self._open or not self._stopping.is_set():
            try:
                self._take_turn()
            except Exception as error:
                # Whatever was claimed and not recorded falls due again when its lease ends.
                logger.warning("Webhooks are held up: %r", error)
                connection.close()
                self._stopping.wait(PAUSE_AFTER_ERROR_SECONDS)
        connection.close()

    def _take_turn(self) -> None:
        if time.monotonic() >= self._next_poll and not self._stopping.is_set():
            for endpoint_id in sorted(endpoints_with_work(), key=self._open.__getitem__):
                self._send_due(endpoint_id)
            self._next_poll = time.monotonic() + POLL_SECONDS
        try:
            delivery, outcome = self._answered.get(timeout=POLL_SECONDS)
        except Empty:
            return
        self._open -= Counter([delivery.endpoint_id])
        record_attempt(delivery, outcome)
        self._send_due(delivery.endpoint_id)

    def _send_due(self, endpoint_id: str) -> None:
        total = self._open.total()
        share = REQUESTS_PER_ENDPOINT if total < CROWDED else 1
        room = min(share - self._open[endpoint_id], MAX_REQUESTS - total)
        if room <= 0 or self._stopping.is_set():
            return
        for delivery in claim_deliveries(endpoint_id, room):
            self._open[endpoint_id] += 1
            asyncio.run_coroutine_threadsafe(self._send(delivery), self._loop)

    async def _send(self, delivery: Delivery) -> None:
        self._answered.put((delivery, await exchange(delivery)))
