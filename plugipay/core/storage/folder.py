import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from django.core.files import File
from django.core.files.storage import FileSystemStorage


class AtomicFileStorage(FileSystemStorage):
    """A file appears whole or not at all, and saving under a taken name replaces it."""

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        return name

    def names(self, folder: str = "") -> Iterator[str]:
        """Every stored file, without those still being written."""
        with suppress(FileNotFoundError), os.scandir(self.path(folder)) as entries:
            for entry in entries:
                if entry.is_dir():
                    yield from self.names(f"{folder}{entry.name}/")
                elif not entry.name.startswith("."):
                    yield f"{folder}{entry.name}"

    def _save(self, name: str, content: File) -> str:
        target = Path(self.path(name))
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=target.parent, prefix=".", delete=False) as partial:
            partial.writelines(content.chunks())
            partial.flush()
            os.fsync(partial.fileno())
        Path(partial.name).replace(target)
        return name
