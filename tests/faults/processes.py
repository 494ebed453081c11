"""One installation's processes, known by their descent from the commands that this run started."""

import os
import signal
from contextlib import suppress
from pathlib import Path

from plugipay.core.outbox.jobs import Queue
from tests.support.installation import free_port
from tests.support.waiting import eventually

WEB, BEAT = "web", "beat"
DOUBLED_QUEUES = (Queue.MAIL, Queue.PAYMENTS, Queue.WEBHOOKS)
CAN_BE_LISTED = Path(f"/proc/{os.getpid()}/task/{os.getpid()}/children").exists()


def children_of(pid):
    """Oldest first."""
    with suppress(FileNotFoundError, ProcessLookupError):
        return [int(child) for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]
    return []


def has_ended(pid):
    """A zombie counts once its last thread has gone."""
    with suppress(FileNotFoundError, ProcessLookupError):
        status = Path(f"/proc/{pid}/status").read_text()
        return "State:\tZ" in status and "Threads:\t1\n" in status
    return True


def kill(pids):
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    eventually(lambda: all(map(has_ended, pids)), f"the end of {pids}", pause=0.005)


class Supervisor:
    """A command and its children, which it forks in the order of `roles`."""

    def __init__(self, process, roles):
        eventually(
            lambda: " running " in process.output or process.popen.poll() is not None, "a command to start"
        )
        assert process.popen.poll() is None, process.output
        self.process = process
        self.pids = dict(zip(roles, self._children(), strict=True))

    def family(self, role):
        pid = self.pids[role]
        assert pid in self._children(), f"The {role} process ended by itself."
        return [pid, *children_of(pid)]

    def await_successor(self, role):
        [self.pids[role]] = eventually(lambda: set(self._children()) - {*self.pids.values()}, f"a new {role}")

    def _children(self):
        return children_of(self.process.popen.pid)


class Processes:
    """`up`, with a second worker beside it for each queue that talks to the outside."""

    def __init__(self, installation):
        self._installation, self._port = installation, free_port()
        self.url = installation.url = f"http://127.0.0.1:{self._port}"
        self.killed = 0

    def start(self):
        up = self._installation.spawn("up", "--no-demo", f"--port={self._port}")
        workers = self._installation.spawn("worker", "--queues", *DOUBLED_QUEUES)
        self._up = Supervisor(up, [WEB, *Queue, BEAT])
        self._supervisors = [self._up, Supervisor(workers, DOUBLED_QUEUES)]

    def kill_all(self, role):
        """Returns once they have been replaced."""
        having = [each for each in self._supervisors if role in each.pids]
        self._kill([pid for each in having for pid in each.family(role)])
        for each in having:
            each.await_successor(role)

    def kill_one_web_process(self, random):
        self._kill([random.choice(eventually(lambda: self._up.family(WEB)[1:], "a web process"))])

    def kill_everything(self):
        families = [pid for each in self._supervisors for role in each.pids for pid in each.family(role)]
        self._kill([*(each.process.popen.pid for each in self._supervisors), *families])

    def _kill(self, pids):
        kill(pids)
        self.killed += len(pids)
