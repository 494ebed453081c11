"""Translation catalogs. Each `locale/` folder covers the files beneath its parent that no deeper one does."""

import gettext
import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import django
from babel.messages import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.conf import settings
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
PO_FILE = Path("locale/id/LC_MESSAGES/django.po")
KEYWORDS = {
    **DEFAULT_KEYWORDS,
    "gettext_noop": None,
    **{f"{name}_lazy": DEFAULT_KEYWORDS[name] for name in ("gettext", "ngettext", "pgettext", "npgettext")},
}
PLACEHOLDER = re.compile(r"%%|%(?:\(\w+\))?[-#0-9.]*[sdifr]|\{\w*\}|</?\w+")
# No dates, so that the files change only when a translation does.
HEADERS = [
    ("Language", "id"),
    ("MIME-Version", "1.0"),
    ("Content-Type", "text/plain; charset=utf-8"),
    ("Content-Transfer-Encoding", "8bit"),
    ("Plural-Forms", "nplurals=1; plural=0;"),
]


class UndatedCatalog(Catalog):
    mime_headers = HEADERS


def sources_by_owner(root: Path = ROOT) -> dict[Path, list[Path]]:
    """Source files under the folder whose catalog covers them: at the furthest, their top-level package."""
    sources: dict[Path, list[Path]] = {}
    for package in sorted(marker.parent for marker in root.glob("*/__init__.py")):
        if package.name == "tests":
            continue
        for path in sorted(package.rglob("*")):
            if path.suffix in (".py", ".html", ".txt") and "migrations" not in path.relative_to(root).parts:
                owner = next(f for f in path.parents if f == package or (f / "locale").is_dir())
                sources.setdefault(owner, []).append(path)
    return sources


def wanted_messages(sources: list[Path]) -> Catalog:
    catalog = UndatedCatalog(locale="id", header_comment="", fuzzy=False)
    for path in sources:
        code = path.read_text(encoding="utf-8")
        if path.suffix != ".py":
            # What templatize writes is not indented as Python must be.
            code = "\n".join(line.strip() for line in templatize(code).splitlines())
        for _line, text, _comments, context in extract("python", io.BytesIO(code.encode()), KEYWORDS):
            catalog.add(text, context=context)
    return catalog


def read_catalog(owner: Path) -> Catalog:
    path = owner / PO_FILE
    return read_po(io.BytesIO(path.read_bytes() if path.exists() else b""), locale="id")


def update(owner: Path, sources: list[Path]) -> None:
    catalog, existing = wanted_messages(sources), read_catalog(owner)
    if not len(catalog) and not (owner / PO_FILE).exists():
        return
    for message in _entries(catalog):
        if known := existing.get(message.id, message.context):
            message.string, message.user_comments = known.string, known.user_comments
            message.flags |= known.flags & {"fuzzy"}
    path = owner / PO_FILE
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        write_po(file, catalog, width=110, no_location=True, sort_output=True)
    path.with_suffix(".mo").write_bytes(_compile(catalog))


def problems(owner: Path, sources: list[Path]) -> Iterator[str]:
    catalog = read_catalog(owner)
    for wanted in _entries(wanted_messages(sources)):
        message = catalog.get(wanted.id, wanted.context)
        original = _forms(wanted.id)[-1]
        if message is None or not all(_forms(message.string)):
            yield f"untranslated: {original}"
        elif message.fuzzy:
            yield f"fuzzy: {original}"
        elif any(_placeholders(form) != _placeholders(original) for form in _forms(message.string)):
            yield f"placeholders differ: {original}"
    compiled = (owner / PO_FILE).with_suffix(".mo")
    if _translations(compiled.read_bytes() if compiled.exists() else None) != _translations(
        _compile(catalog)
    ):
        yield "stale: django.mo"


def _entries(catalog: Catalog) -> list[Message]:
    return [message for message in catalog if message.id]


def _forms(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    return list(text) if isinstance(text, tuple | list) else [text or ""]


def _placeholders(text: str) -> list[str]:
    return sorted(PLACEHOLDER.findall(text))


def _compile(catalog: Catalog) -> bytes:
    output = io.BytesIO()
    write_mo(output, catalog)
    return output.getvalue()


def _translations(compiled: bytes | None) -> dict[object, str]:
    entries = vars(gettext.GNUTranslations(io.BytesIO(compiled)))["_catalog"] if compiled else {}
    return {original: translated for original, translated in entries.items() if original}


def main(folders: list[str]) -> int:
    settings.configure()
    django.setup()
    sources = sources_by_owner()
    owners = [Path(folder.removesuffix("/").removesuffix("/locale")).resolve() for folder in folders]
    if unknown := [str(owner) for owner in owners if owner not in sources]:
        sys.exit(f"Not a package, and has no locale folder: {', '.join(unknown)}")
    remaining = []
    for owner in owners or sources:
        update(owner, sources[owner])
        remaining += [f"{owner.relative_to(ROOT)}: {problem}" for problem in problems(owner, sources[owner])]
    print("\n".join(remaining) or "Everything is translated.")
    return 1 if remaining else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
