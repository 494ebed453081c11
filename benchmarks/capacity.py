"""Starting, idling, and creating invoices as fast as they are taken."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from benchmarks.client import Connection, Request
from benchmarks.report import print_table
from benchmarks.servers import create_request, scratch_installation
from tests.support.installation import Installation

CLIENTS = 8
SETTLE_SECONDS = 5


def run(*, quick: bool) -> None:
    with scratch_installation() as installation:
        first_start = _seconds_to_ready(installation)
        installation.stop()
        restart = _seconds_to_ready(installation)
        time.sleep(SETTLE_SECONDS)
        memory = _proportional_kib(installation.server.popen.pid) / 1024
        with closing(Connection(installation.url)) as connection:
            creates = [
                create_request(connection, installation.create_workspace(live=True)) for _ in range(CLIENTS)
            ]
        seconds = 3 if quick else 15
        in_one, across = (
            _rate(installation.url, each, seconds) for each in ([creates[0]] * CLIENTS, creates)
        )
    rows = [
        ("First start to ready, with migrations and the demo", f"{first_start:.1f} s"),
        ("Later start to ready", f"{restart:.1f} s"),
        ("Idle memory, all processes (PSS)", f"{memory:.0f} MB"),
        (f"Creates a second, {CLIENTS} clients in one workspace", f"{in_one:.0f}"),
        (f"Creates a second, {CLIENTS} clients in {CLIENTS} workspaces", f"{across:.0f}"),
    ]
    print_table("Capacity", ["Measure", "Result"], rows)


def _seconds_to_ready(installation: Installation) -> float:
    started = time.perf_counter()
    installation.start()
    return time.perf_counter() - started


def _proportional_kib(pid: int) -> int:
    """Of a process and its descendants, counting memory that they share once. Linux only."""
    process = Path("/proc") / str(pid)
    own = next(
        int(line.split()[1])
        for line in (process / "smaps_rollup").read_text().splitlines()
        if line.startswith("Pss:")
    )
    children = [
        int(child) for listing in process.glob("task/*/children") for child in listing.read_text().split()
    ]
    return own + sum(map(_proportional_kib, children))


def _rate(url: str, requests: list[Request], seconds: int) -> float:
    deadline = time.monotonic() + seconds

    def create_until_deadline(request: Request) -> int:
        made = 0
        with closing(Connection(url)) as connection:
            while time.monotonic() < deadline:
                connection.send(request)
                made += 1
        return made

    with ThreadPoolExecutor(len(requests)) as clients:
        return sum(clients.map(create_until_deadline, requests)) / seconds
