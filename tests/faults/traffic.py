"""Several clients, each playing one story after another."""

import threading
from contextlib import suppress
from itertools import count
from random import Random

import psycopg

from tests.faults.client import Abandoned
from tests.faults.stories import PLOTS, Story

FIRST_STORY = 10
# Clients outrun the workers. Past this many due jobs they ease off, but never stop.
BACKLOG, EASING_SECONDS = 20, 0.5


class Traffic:
    """Use it in a `with`, whose end lets each story finish. The seed fixes every story."""

    def __init__(self, shop, database, seed, clients):
        self._shop, self._database, self._seed = shop, database, seed
        self._numbers, self._ending, self._errors = count(FIRST_STORY), threading.Event(), []
        self._threads = [threading.Thread(target=self._play, daemon=True) for _ in range(clients)]

    def __enter__(self):
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, kind, error, traceback):
        self._ending.set()
        if error:
            self._shop.client.abandon()
        for thread in self._threads:
            thread.join()
        self.raise_any_error()

    def raise_any_error(self):
        if self._errors:
            raise self._errors[0]

    def _play(self):
        try:
            while not self._ending.is_set():
                number = next(self._numbers)
                turn, place = divmod(number - FIRST_STORY, len(PLOTS))
                plot = Random(f"{self._seed} turn {turn}").sample(PLOTS, len(PLOTS))[place]
                plot(Story(self._shop, number, Random(f"{self._seed} story {number}")))
                with suppress(psycopg.OperationalError):
                    self._ending.wait(EASING_SECONDS * min(self._database.backlog() // BACKLOG, 4))
        except Abandoned:
            pass
        except BaseException as error:
            self._errors.append(error)
