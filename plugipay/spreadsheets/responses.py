"""The downloads. `name` has no extension; the language and time zone are those active at the call."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import tzinfo
from typing import Any

from django.http import StreamingHttpResponse
from django.utils import timezone, translation
from django.utils.http import content_disposition_header

from plugipay.core.db.pool import release_connection
from plugipay.spreadsheets.columns import Column
from plugipay.spreadsheets.csv_file import csv_for_people, csv_for_programs
from plugipay.spreadsheets.xlsx_file import MEDIA_TYPE, workbook

CSV = "text/csv"
XLSX = f"{MEDIA_TYPE}.sheet"


def api_csv_response(name: str, columns: Sequence[Column], rows: Iterable[Any]) -> StreamingHttpResponse:
    """Amounts in the smallest unit, and times as the API writes them."""
    return _download(f"{name}.csv", f"{CSV}; charset=utf-8", csv_for_programs(columns, rows))


def csv_response(
    name: str, columns: Sequence[Column], rows: Iterable[Any], *, decimal_comma: bool = False
) -> StreamingHttpResponse:
    """Major units and local times. Indonesian Excel needs `decimal_comma`, which also brings semicolons."""
    chunks = csv_for_people(columns, rows, timezone.get_current_timezone(), decimal_comma=decimal_comma)
    return _download(f"{name}.csv", f"{CSV}; charset=utf-8", chunks)


def xlsx_response(
    name: str, columns: Sequence[Column], rows: Iterable[Any], *, title: str | None = None
) -> StreamingHttpResponse:
    """Major units and local times, on a sheet named `title`."""
    chunks = workbook(title or name, columns, rows, timezone.get_current_timezone())
    return _download(f"{name}.xlsx", XLSX, chunks)


def _download(file_name: str, content_type: str, chunks: Iterator[bytes]) -> StreamingHttpResponse:
    response = StreamingHttpResponse(
        _made_in(translation.get_language(), timezone.get_current_timezone(), chunks), content_type
    )
    response["Content-Disposition"] = content_disposition_header(True, file_name) or ""
    return response


def _made_in(language: str | None, zone: tzinfo, chunks: Iterator[bytes]) -> Iterator[bytes]:
    """A stream is read after its view has returned, and has put the language and zone back."""
    while True:
        with translation.override(language), timezone.override(zone):
            chunk = next(chunks, None)
        if chunk is None:
            return
        # The reader may be slow.
        release_connection()
        yield chunk
