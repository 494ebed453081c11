"""A table as a file, in the format chosen from the Export menu."""

from django.http import HttpResponseBase
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest
from dashboard.exports.tables import Table
from plugipay.core import times
from plugipay.core.errors import InvalidInput
from plugipay.spreadsheets import csv_response, xlsx_response


def download(request: DashboardRequest, table: Table) -> HttpResponseBase:
    mode = _("Test mode") if request.tenant.is_test else ""
    name = slugify(
        f"{table.title} {request.tenant.workspace.name[:40]} {mode} {timezone.localdate(times.now())}"
    )
    return in_chosen_format(request, name, table)


def in_chosen_format(request: DashboardRequest, name: str, table: Table) -> HttpResponseBase:
    match request.GET.get("format", "xlsx"):
        case "xlsx":
            return xlsx_response(name, table.columns, table.rows, title=table.title)
        case "csv":
            return csv_response(name, table.columns, table.rows)
        case "csv-semicolons":
            return csv_response(name, table.columns, table.rows, decimal_comma=True)
    raise InvalidInput(_("There is no such file format. Choose one from the Export menu."))
