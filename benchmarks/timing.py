"""Timing several pieces of work in turns, so that whatever else the machine does falls on all of them."""

import random
import statistics
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

WARM_UP_SHARE = 0.1


@dataclass(frozen=True)
class Timing:
    median_ms: float
    p99_ms: float

    def __str__(self) -> str:
        return f"{self.median_ms:.2f} / {self.p99_ms:.2f}"


def interleave(work: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, Timing]:
    order, shuffler = list(work), random.Random(1)
    samples: dict[str, list[float]] = {name: [] for name in work}
    for turn in range(-max(2, int(rounds * WARM_UP_SHARE)), rounds):
        shuffler.shuffle(order)
        for name in order:
            started = time.perf_counter()
            work[name]()
            if turn >= 0:
                samples[name].append((time.perf_counter() - started) * 1000)
    return {
        name: Timing(statistics.median(taken), statistics.quantiles(taken, n=100, method="inclusive")[98])
        for name, taken in samples.items()
    }
