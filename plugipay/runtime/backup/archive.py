"""The backup file: a gzipped tar of a manifest, rows, files and an end mark, written and read as a stream."""

import gzip
import io
import json
import os
import tarfile
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.core.management import CommandError
from pydantic import BaseModel, ValidationError

FORMAT = 1
MANIFEST = "plugipay-backup.json"
END = "end"
ROWS = "rows"
FILES = "files"


class Manifest(BaseModel):
    format: int = FORMAT
    made_at: str
    # SECRET_KEY, then its fallbacks.
    secret_keys: list[str]
    migrations: list[tuple[str, str]]
    columns: dict[str, list[str]]


class Writer:
    def __init__(self, tar: tarfile.TarFile) -> None:
        self._tar = tar

    def add(self, name: str, content: bytes) -> None:
        self.add_file(name, io.BytesIO(content))

    def add_file(self, name: str, file: IO[bytes]) -> None:
        member = tarfile.TarInfo(name)
        file.seek(0, os.SEEK_END)
        member.size, member.mode, member.mtime = file.tell(), 0o600, int(time.time())
        file.seek(0)
        self._tar.addfile(member, file)
        _forget_members(self._tar)


@contextmanager
def writing(path: Path) -> Iterator[Writer]:
    """The file gets its name only once it is whole and on disk. Only its owner can read it."""
    descriptor, partial = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.", suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as file:
            with (
                gzip.GzipFile("", "wb", compresslevel=3, fileobj=file) as packed,
                tarfile.open(fileobj=packed, mode="w|") as tar,
            ):
                yield Writer(tar)
                Writer(tar).add(END, b"")
            file.flush()
            os.fsync(descriptor)
        Path(partial).replace(path)
    finally:
        Path(partial).unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    os.fsync(folder)
    os.close(folder)


def entries(path: Path, kind: str) -> Iterator[tuple[str, IO[bytes]]]:
    """The ROWS or the FILES of a backup that `inspect` has passed."""
    for name, content in _members(path):
        if name.startswith(f"{kind}/"):
            yield name.removeprefix(f"{kind}/"), content


def inspect(path: Path) -> Manifest:
    """Read a backup to its last byte, and refuse it unless it is whole."""
    foreign = CommandError(f"{path} is not a Plugipay backup.")
    damaged = CommandError(f"{path} is incomplete or damaged. Copy it again, or use another backup.")
    if not path.is_file():
        raise CommandError(f"There is no file {path}.")
    manifest, name = None, ""
    try:
        for name, content in _members(path):
            if manifest is None:
                if name != MANIFEST:
                    raise foreign
                manifest = _manifest(path, content.read())
            elif not _belongs(name, manifest):
                raise damaged
    except (EOFError, zlib.error):
        raise damaged from None
    except (gzip.BadGzipFile, tarfile.TarError, ValidationError, ValueError):
        raise (damaged if manifest else foreign) from None
    if manifest is None:
        raise foreign
    if name != END:
        raise damaged
    return manifest


def _manifest(path: Path, text: bytes) -> Manifest:
    fields = json.loads(text)
    if isinstance(fields, dict) and fields.get("format") != FORMAT:
        raise CommandError(f"{path} was made by a newer Plugipay. Upgrade this one first.")
    return Manifest.model_validate(fields)


def _belongs(name: str, manifest: Manifest) -> bool:
    kind, *parts = name.split("/")
    if kind == ROWS:
        return len(parts) == 2 and parts[0] in manifest.columns
    return name == END or (kind == FILES and bool(parts) and not {"", ".", ".."} & set(parts))


def _members(path: Path) -> Iterator[tuple[str, IO[bytes]]]:
    with gzip.open(path) as packed, tarfile.open(fileobj=packed, mode="r|") as tar:
        while member := tar.next():
            if not member.isfile() or (content := tar.extractfile(member)) is None:
                raise tarfile.ReadError(f"{member.name} is not a file")
            yield member.name, content
            _forget_members(tar)
        # gzip compares its checksum at the very end.
        while packed.read(2**16):
            pass


def _forget_members(tar: tarfile.TarFile) -> None:
    """tarfile lists all that it has seen, which would grow with the installation."""
    vars(tar)["members"].clear()
