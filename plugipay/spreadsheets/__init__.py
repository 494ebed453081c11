"""Rows as a CSV or XLSX download, streamed in flat memory.

Describe each `Column`, `walk` a queryset, and hand both to one of the responses.
"""

from plugipay.spreadsheets.columns import Column, Kind, Money
from plugipay.spreadsheets.keyset import batches, walk
from plugipay.spreadsheets.responses import CSV, XLSX, api_csv_response, csv_response, xlsx_response

__all__ = [
    "CSV",
    "XLSX",
    "Column",
    "Kind",
    "Money",
    "api_csv_response",
    "batches",
    "csv_response",
    "walk",
    "xlsx_response",
]
