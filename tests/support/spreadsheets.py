"""Reading a download back."""

import csv
from io import BytesIO, StringIO

from openpyxl import load_workbook


def read_workbook(response):
    return load_workbook(BytesIO(response.getvalue()))


def read_csv(response, delimiter=","):
    return list(
        csv.reader(StringIO(response.getvalue().decode("utf-8-sig"), newline=""), delimiter=delimiter)
    )
