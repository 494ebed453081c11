"""Stored PDFs. A file is named by a digest of all that it prints, so a stale one is never found."""

import hashlib
from contextlib import suppress

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from plugipay.core.db.pool import release_connection
from plugipay.documents.data import Document, StatementDocument
from plugipay.documents.rendering.pdf import render_pdf
from plugipay.documents.rendering.version import layout_version


def pdf_for(document: Document) -> bytes:
    """The stored PDF, rendered now if the worker has not got to it yet."""
    # Renderings wait for each other.
    release_connection()
    if isinstance(document, StatementDocument):
        # There is one for every period that anyone asks for, so storing them would fill the disk.
        return render_pdf(document)
    location = f"{_folder(document)}/{_file_name(document)}"
    with suppress(OSError), default_storage.open(location) as stored:
        return stored.read()
    content = render_pdf(document)
    # A full disk or a lost bucket must not fail a download that is already rendered.
    with suppress(OSError):
        default_storage.save(location, ContentFile(content))
    return content


def refresh_pdf(document: Document) -> None:
    """Store the document's PDF, and drop those of its earlier states."""
    pdf_for(document)
    folder, current = _folder(document), _file_name(document)
    for name in default_storage.listdir(folder)[1]:
        if name.endswith(".pdf") and name != current:
            default_storage.delete(f"{folder}/{name}")


def _folder(document: Document) -> str:
    # An id ends in random characters, which spread the folders evenly.
    return f"pdf/{document.id[-2:]}/{document.id}"


def _file_name(document: Document) -> str:
    printed = f"{layout_version()}{document.model_dump_json()}"
    return f"{hashlib.sha256(printed.encode()).hexdigest()[:32]}.pdf"
