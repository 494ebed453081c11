"""Telling a server that is on its way out from one that means to keep its port.

A server holds two locks. Its processes inherit the first, as they do the socket. The second is of a kind
that no child inherits, so it ends with the supervisor.
"""

import fcntl
from contextlib import suppress
from pathlib import Path
from typing import IO

from django.conf import settings

_held: dict[str, IO[str]] = {}


def hold_port(port: int) -> None:
    _held.update({holder: _lock_file(port, holder).open("a+") for holder in ("family", "supervisor")})
    fcntl.flock(_held["family"], fcntl.LOCK_SH)
    fcntl.lockf(_held["supervisor"], fcntl.LOCK_SH)


def announce_stop() -> None:
    if lock := _held.pop("supervisor", None):
        lock.close()


def predecessor_is_ending(port: int) -> bool:
    with _lock_file(port, "family").open("a+") as family, _lock_file(port, "supervisor").open("a+") as own:
        with suppress(BlockingIOError):
            fcntl.flock(family, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return False
        with suppress(BlockingIOError, PermissionError):
            fcntl.lockf(own, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
    return False


def _lock_file(port: int, holder: str) -> Path:
    folder = settings.DATA_DIR / "ports"
    folder.mkdir(exist_ok=True)
    return folder / f"{port}-{holder}.lock"
