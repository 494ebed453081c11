from collections.abc import Iterator
from contextlib import contextmanager

from django.utils import timezone, translation

from plugipay.documents.data import Letterhead


@contextmanager
def reader_locale(letterhead: Letterhead) -> Iterator[None]:
    """Switch to the language and time zone that a document is written in."""
    with translation.override(letterhead.locale), timezone.override(letterhead.time_zone):
        yield
