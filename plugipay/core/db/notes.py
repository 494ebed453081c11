"""What a read writes down, such as a view of an invoice.

A read must not wait for SQLite's write lock. While it is taken, the note is kept as a file, which outlives
the process, and a sweep writes it.
"""

import hashlib
import json
import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from django.conf import settings
from django.core.files.base import ContentFile

from plugipay.core import times
from plugipay.core.db.contention import unless_locked
from plugipay.core.storage.folder import AtomicFileStorage

logger = logging.getLogger(__name__)

Write = Callable[[str, datetime], None]


@dataclass(frozen=True)
class NoteKind:
    name: str
    write: Write

    def take(self, object_id: str) -> None:
        now = times.now()
        if self.try_to_write(object_id, now):
            return
        # One file a minute for each object, however often it is read.
        digest = hashlib.sha256(f"{self.name}:{object_id}".encode()).hexdigest()
        file_name = f"{now:%Y%m%d%H%M}-{digest}"
        try:
            if not _kept().exists(file_name):
                content = json.dumps([self.name, object_id, now.isoformat()])
                _kept().save(file_name, ContentFile(content.encode()))
        except OSError as error:
            logger.warning("A note of %s is lost: %s", self.name, error)

    def try_to_write(self, object_id: str, moment: datetime, *, patience: float = 0) -> bool:
        with unless_locked(patience=patience):
            self.write(object_id, moment)
            return True
        return False


NOTE_KINDS: dict[str, NoteKind] = {}


def note(name: str) -> Callable[[Write], NoteKind]:
    """Declare how to write a note about an object, as of a time. It must be safe to run twice, and late.

    Its name is stored in files: never change it. Workers must import it too.
    """

    def register(write: Write) -> NoteKind:
        NOTE_KINDS[name] = NoteKind(name, write)
        return NOTE_KINDS[name]

    return register


def write_kept_notes() -> None:
    kept = _kept()
    for file_name in sorted(kept.names()):
        try:
            with kept.open(file_name) as file:
                name, object_id, moment = json.load(file)
            if not NOTE_KINDS[name].try_to_write(object_id, datetime.fromisoformat(moment), patience=1):
                return
        except FileNotFoundError:
            # Another sweep has written it.
            continue
        except (KeyError, ValueError):
            logger.exception("A kept note cannot be read, and is dropped")
        kept.delete(file_name)


def _kept() -> AtomicFileStorage:
    return AtomicFileStorage(settings.DATA_DIR / "notes")
