"""Files to import, and the command that takes them."""

import csv
from io import BytesIO, StringIO

import pytest
from django.core.management import call_command
from openpyxl import Workbook

from imports.planning.files import plan_file
from imports.planning.plan import Choices

HEADER = [
    "reference",
    "customer_name",
    "customer_email",
    "currency",
    "description",
    "quantity",
    "unit_amount",
    "tax",
    "due_date",
]
ROW = dict(zip(HEADER, ["A", "Budi", "budi@example.com", "IDR", "Logo", "1", "1000", "", ""], strict=True))


def as_csv(rows, separator=","):
    text = StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def as_xlsx(*sheets):
    workbook, saved = Workbook(), BytesIO()
    for place, rows in enumerate(sheets):
        sheet = workbook.create_sheet() if place else workbook.active
        for row in rows:
            sheet.append(row)
    workbook.save(saved)
    return saved.getvalue()


def invoice_rows(*changes):
    return [HEADER, *(list({**ROW, "reference": f"R{n}", **each}.values()) for n, each in enumerate(changes))]


def invoice_file(*changes):
    return as_csv(invoice_rows(*changes)).encode()


def planned(tenant, content, kind="invoices", **choices):
    return plan_file(tenant, kind, content, Choices(**choices), lambda *progress: None)


@pytest.fixture
def import_file(merchant, tmp_path):
    def run(content, *flags, kind="invoices"):
        path, printed = tmp_path / "file", StringIO()
        path.write_bytes(content)
        call_command("import_file", kind, path, "--workspace", merchant.workspace_id, *flags, stdout=printed)
        return printed.getvalue()

    return run
