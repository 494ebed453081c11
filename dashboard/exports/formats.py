"""A table as a file, in the format chosen from the Export menu."""

from django.http import HttpResponseBase
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest
from dashboard.exports.tables import Table
from plugipay.core.errors import InvalidInput
from plugipay.core.spreadsheets import csv_response, xlsx_response


def in_chosen_format(request: DashboardRequest, name: str, table: Table) -> HttpResponseBase:
    match request.GET.get("format", "xlsx"):
        case "xlsx":
            return xlsx_response(name, table.columns, table.rows, title=table.title)
        case "csv":
            return csv_response(name, table.columns, table.rows)
        case "csv-semicolons":
            return csv_response(name, table.columns, table.rows, decimal_comma=True)
    raise InvalidInput(_("There is no such file format. Choose one from the Export menu."))
