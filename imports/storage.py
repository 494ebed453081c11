"""An import's file and its progress.

Progress is a stored file, not a row: nobody could see a row that the import's own transaction wrote.
"""

import json
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage


def store_file(import_id: str, content: bytes) -> None:
    default_storage.save(f"imports/{import_id}", ContentFile(content))


def read_file(import_id: str) -> bytes:
    with default_storage.open(f"imports/{import_id}") as stored:
        return stored.read()


def store_progress(import_id: str, stage: str, done: int, total: int) -> None:
    progress = json.dumps({"stage": stage, "done": done, "total": total})
    default_storage.save(f"imports/{import_id}.progress", ContentFile(progress.encode()))


@contextmanager
def progress_in_background(import_id: str) -> Iterator[Callable[[str, int, int], None]]:
    """For a transaction, which must neither wait for the storage nor fail with it."""
    waiting: list[Future[None]] = []

    def report(stage: str, done: int, total: int) -> None:
        if waiting:
            waiting.pop().cancel()
        waiting.append(writer.submit(store_progress, import_id, stage, done, total))

    with ThreadPoolExecutor(1) as writer:
        yield report


def read_progress(import_id: str) -> Any:
    try:
        return json.loads(read_file(f"{import_id}.progress"))
    except FileNotFoundError:
        return None


def forget_progress(import_id: str) -> None:
    default_storage.delete(f"imports/{import_id}.progress")


def forget_file(import_id: str) -> None:
    default_storage.delete(f"imports/{import_id}")
    forget_progress(import_id)
