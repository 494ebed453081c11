"""Kombu's filesystem transport, made safe and quick for several processes.

Each queue has a folder of its own, a message appears whole or not at all, and a backlog is listed once
and not for each message. Nothing is synced to disk: the outbox sweep replaces a lost message.
"""

import time
import uuid
from collections import defaultdict, deque
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps, loads

SUFFIX = ".msg"
# A worker looks for a request to stop only between waits.
LONGEST_WAIT_SECONDS = 0.25


class Channel(filesystem.Channel):
    # Without fanout, bindings stay in memory and not in files that every process would rewrite.
    supports_fanout = False
    get_table = virtual.Channel.get_table

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._listed: dict[str, deque[Path]] = defaultdict(deque)

    # Kombu's two base classes name the second argument differently.
    def _put(self, queue: str, message: dict[str, Any], **kwargs: Any) -> None:  # type: ignore[override]
        folder = self._folder(queue)
        folder.mkdir(parents=True, exist_ok=True)
        partial = folder / f"{time.time_ns():020d}-{uuid.uuid4().hex}"
        partial.write_text(dumps(message))
        partial.rename(partial.with_suffix(SUFFIX))

    def _get(self, queue: str, timeout: float | None = None) -> dict[str, Any]:
        listed = self._listed[queue]
        if not listed:
            listed.extend(sorted(self._messages(queue)))
        while listed:
            path = listed.popleft()
            # Of several readers, the one whose unlink succeeds has it. A power cut can leave it unreadable.
            with suppress(FileNotFoundError, ValueError):
                content = path.read_bytes()
                path.unlink()
                return loads(content)
        raise Empty

    def _size(self, queue: str) -> int:
        return len(self._messages(queue))

    def _purge(self, queue: str) -> int:
        messages = self._messages(queue)
        for path in messages:
            path.unlink(missing_ok=True)
        return len(messages)

    def _folder(self, queue: str) -> Path:
        return Path(self.transport_options["folder"], queue)

    def _messages(self, queue: str) -> list[Path]:
        try:
            return [path for path in self._folder(queue).iterdir() if path.suffix == SUFFIX]
        except FileNotFoundError:
            return []


class Transport(filesystem.Transport):
    Channel = Channel
    polling_interval = 0.05

    def drain_events(self, connection: Any, timeout: float | None = None, **kwargs: Any) -> None:
        super().drain_events(connection, min(timeout or LONGEST_WAIT_SECONDS, LONGEST_WAIT_SECONDS))
