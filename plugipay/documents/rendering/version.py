import hashlib
from functools import cache
from pathlib import Path

PACKAGE_DIR = Path(__file__).parents[2]
LAYOUT_FILES = (
    "core/display.py",
    "core/money.py",
    "documents/colors.py",
    "documents/methods.py",
    "documents/rendering/*.py",
    "documents/templates/documents/*.*",
    "locale/*/LC_MESSAGES/django.mo",
)


@cache
def layout_version() -> str:
    """Changes with anything of ours that shapes a PDF, so that an upgrade retires the stored ones."""
    digest = hashlib.sha256()
    for pattern in LAYOUT_FILES:
        for path in sorted(PACKAGE_DIR.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
