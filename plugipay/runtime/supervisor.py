"""Running several processes as one: each is forked from this one, restarted if it dies, and ends with it."""

import gc
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection

from django.conf import settings
from django.core.management import CommandError
from django.db import connections

from plugipay.runtime.predecessor import announce_stop
from plugipay.runtime.readiness import READY, report_to

logger = logging.getLogger(__name__)

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
START_SECONDS = 120
GRACE_SECONDS = 20
RESTART_PAUSE_SECONDS = 1
WATCH_SECONDS = 0.1

# It calls `report_ready` once it can do its work.
Program = Callable[[], None]


class Child:
    def __init__(self, name: str, program: Program) -> None:
        self.name = name
        self.program = program
        self.start()

    def start(self) -> None:
        self.started_at = time.monotonic()
        self.is_ready, self._cause = False, ""
        self._reports, reporter = multiprocessing.Pipe(duplex=False)
        self.process = multiprocessing.get_context("fork").Process(
            target=self._run, args=[os.getpid(), reporter]
        )
        # Held back until the child has dropped this process's handlers.
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        self.process.start()
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
        reporter.close()

    def check_start(self) -> None:
        """Raises `CommandError` if it has ended, or run out of time, without becoming ready."""
        has_ended = not self.process.is_alive()
        self._read_reports()
        if not self.is_ready and (has_ended or time.monotonic() - self.started_at > START_SECONDS):
            fate = f"it ended with status {self.process.exitcode}" if has_ended else "it took too long"
            raise CommandError(f"The {self.name} cannot start: {self._cause or fate}")

    def restart_if_dead(self) -> None:
        self._read_reports()
        if not self.process.is_alive() and time.monotonic() - self.started_at > RESTART_PAUSE_SECONDS:
            logger.error("The %s ended with status %s. Restarting it.", self.name, self.process.exitcode)
            self.kill()
            self.start()

    def kill(self) -> None:
        """End it along with the processes that it started."""
        self.process.kill()
        if self.process.pid:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.join()

    def _read_reports(self) -> None:
        with suppress(EOFError):
            while self._reports.poll():
                report = self._reports.recv()
                self.is_ready |= report == READY
                self._cause = self._cause or report

    def _run(self, supervisor_pid: int, reporter: Connection) -> None:
        # In a session of its own, Ctrl-C reaches the supervisor alone.
        os.setsid()
        threading.Thread(target=_end_with, args=[supervisor_pid], daemon=True).start()
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
        # Python would print these past the log's formatter.
        logging.captureWarnings(True)
        threading.excepthook = lambda failure: logger.error("A thread crashed", exc_info=failure.exc_value)
        report_to(reporter)
        try:
            self.program()
        except Exception:
            logger.exception("The %s crashed", self.name)
            raise SystemExit(1) from None


def supervise(programs: Mapping[str, Program], *, started: Callable[[], None]) -> None:
    """Run until told to stop. Work in hand may then finish, unless told a second time.

    A program that dies is restarted, unless it never started: that stops them all, with its cause.
    """
    stop_requests: list[int] = []
    for number in STOP_SIGNALS:
        # Under nohup, a closed terminal is no reason to stop.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda received, frame: stop_requests.append(received))
    children: list[Child] = []
    try:
        _prepare_to_fork()
        children.extend(Child(name, program) for name, program in programs.items())
        while not stop_requests and not all(child.is_ready for child in children):
            time.sleep(WATCH_SECONDS / 5)
            for child in children:
                child.check_start()
        if not stop_requests:
            started()
        while not stop_requests:
            for child in children:
                child.restart_if_dead()
            time.sleep(WATCH_SECONDS)
    finally:
        announce_stop()
        _stop(children, hurried=lambda: stop_requests.count(signal.SIGINT) > 1)


def _prepare_to_fork() -> None:
    """Load the code once, so that the children start at once and share its memory."""
    import_module(settings.ROOT_URLCONF)
    connections.close_all()
    gc.freeze()


def _stop(children: list[Child], *, hurried: Callable[[], bool]) -> None:
    deadline = time.monotonic() + GRACE_SECONDS
    for child in children:
        child.process.terminate()
    for child in children:
        while child.process.is_alive() and time.monotonic() < deadline and not hurried():
            time.sleep(WATCH_SECONDS / 5)
        child.kill()


def _end_with(supervisor_pid: int) -> None:
    """A supervisor that is killed outright tells nobody, so each child watches for it."""
    while os.getppid() == supervisor_pid:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(GRACE_SECONDS)
    os.killpg(os.getpid(), signal.SIGKILL)
