"""When each kind of work was last seen being done. It tells a long backlog from one that nobody takes."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.core.cache import caches
from django.utils import timezone

from plugipay.core.db.pool import release_connection

logger = logging.getLogger(__name__)

# The other kinds are named after their queues.
SWEEPS = "sweeps"
PULSE_EVERY = timedelta(seconds=10)

_lock = threading.Lock()
_in_hand: Counter[str] = Counter()
_finished: set[str] = set()
_recorded: dict[str, datetime] = {}


@contextmanager
def working_on(kind: str) -> Iterator[None]:
    with _lock:
        _in_hand[kind] += 1
    try:
        yield
        with _lock:
            _finished.add(kind)
    finally:
        with _lock:
            _in_hand[kind] -= 1


def record_pulse() -> None:
    """For the work that this process has in hand, or has finished since it last looked."""
    with _lock:
        kinds = _finished | set(+_in_hand)
        _finished.clear()
    now = timezone.now()
    for kind in kinds:
        if kind not in _recorded or abs(now - _recorded[kind]) > PULSE_EVERY:
            caches["pulses"].set(str(kind), now)
            _recorded[kind] = now


def start_pulse() -> None:
    threading.Thread(target=_keep_recording, daemon=True).start()


def expect_sweeps() -> None:
    """Count from now if there has never been a sweep, so that a beat which nobody started is missed."""
    caches["pulses"].add(SWEEPS, timezone.now())


def last_pulses(kinds: Iterable[str]) -> dict[str, datetime]:
    return caches["pulses"].get_many(map(str, kinds))


def _keep_recording() -> None:
    while True:
        time.sleep(1)
        try:
            record_pulse()
        except Exception as error:
            logger.warning("The worker's pulse was not recorded: %r", error)
        finally:
            release_connection()
