import hashlib
from functools import cache
from pathlib import Path

from django.conf import settings

LAYOUT_CODE = (
    "core/display.py",
    "core/money.py",
    "documents/colors.py",
    "documents/methods.py",
    "documents/rendering/*.py",
)
LAYOUT_ASSETS = ("templates/documents/*.*", "locale/*/LC_MESSAGES/django.mo")


def layout_files() -> list[list[Path]]:
    return [
        sorted(folder.glob(pattern))
        for folder, patterns in ((settings.PACKAGE_DIR, LAYOUT_CODE), (settings.ASSETS_DIR, LAYOUT_ASSETS))
        for pattern in patterns
    ]


@cache
def layout_version() -> str:
    """Changes with anything of ours that shapes a PDF, so that an upgrade retires the stored ones."""
    digest = hashlib.sha256()
    for paths in layout_files():
        for path in paths:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
