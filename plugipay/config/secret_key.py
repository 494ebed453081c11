"""The installation's generated SECRET_KEY. Imported by the settings, so it must not need them."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def read_or_create_secret_key(path: Path) -> str:
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as candidate:
            candidate.write(secrets.token_urlsafe(50))
            candidate.flush()
            os.fsync(candidate.fileno())
            # Of several processes that start together, the first link wins and all read that key.
            with suppress(FileExistsError):
                os.link(candidate.name, path)
    return path.read_text().strip()


def replace_secret_key(path: Path, key: str) -> None:
    with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as candidate:
        candidate.write(key)
        candidate.flush()
        os.fsync(candidate.fileno())
    Path(candidate.name).replace(path)
