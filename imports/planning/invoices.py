"""Rows that share a reference are one invoice."""

from collections import defaultdict
from typing import Any

from django.utils.translation import gettext as _

from imports.models import ImportedRecord
from imports.planning.directory import Directory, comparable, differences, digest
from imports.planning.invoice_rows import InvoiceRow, read_invoice_rows
from imports.planning.mapped_table import MappedTable
from imports.planning.plan import Choices, NewInvoice
from invoices.services.drafts import Draft
from invoices.totals import NewLine, add_up
from plugipay.core.errors import InvalidInput
from plugipay.workspaces.tenancy import Tenant

SHARED_FIELDS = ("customer_name", "customer_email", "currency", "due_date")


def plan_invoices(tenant: Tenant, mapped: MappedTable, choices: Choices) -> None:
    groups: dict[str, list[InvoiceRow]] = defaultdict(list)
    for row in read_invoice_rows(mapped, choices, tenant.workspace.zone):
        if row.reference:
            groups[row.reference].append(row)
    records = ImportedRecord.within(tenant).filter(invoice__isnull=False)
    known = dict(records.values_list("key", "fingerprint").iterator())
    directory = Directory(tenant, mapped.plan)

    for reference, rows in groups.items():
        first = rows[0].number
        shared = {name: _agreed(mapped, rows, name) for name in SHARED_FIELDS}
        if any(row.number in mapped.faulty_rows for row in rows):
            continue
        lines = [NewLine(row.description or "", row.quantity or 1, row.unit_amount or 0) for row in rows]
        tax = _tax(mapped, rows, choices.tax_per)
        customer = {name: value for name in ("name", "email") if (value := shared[f"customer_{name}"])}
        key = digest("invoice", reference)
        fingerprint = digest(
            comparable(customer, "email") or comparable(customer, "name"),
            shared["currency"],
            shared["due_date"],
            tax,
            sorted((line.description, line.quantity, line.unit_amount) for line in lines),
        )
        if known.get(key) == fingerprint:
            mapped.plan.skipped += 1
        elif key not in known:
            try:
                add_up(lines, discount=0, tax=tax)
            except InvalidInput as refusal:
                mapped.refuse(first, "reference", refusal.message)
            if customer_id := _customer_id(mapped, directory, customer, first):
                draft = Draft(
                    customer_id=customer_id,
                    currency=shared["currency"],
                    lines=lines,
                    tax=tax,
                    due_at=shared["due_date"],
                    metadata={"reference": reference},
                )
                mapped.plan.invoices.append(NewInvoice(key, fingerprint, draft))
        elif not mapped.plan.questions:
            message = _(
                "“%(reference)s” was imported before with other content. Remove its rows, or give them a "
                "new reference."
            )
            mapped.refuse(first, "reference", message % {"reference": reference})


def _agreed(mapped: MappedTable, rows: list[InvoiceRow], name: str) -> Any:
    """The value that an invoice's rows share. A row may leave it empty."""
    given = [(row.number, value) for row in rows if (value := getattr(row, name))]
    for number, value in given[1:]:
        if str(value).casefold() != str(given[0][1]).casefold():
            message = _("Row %(row)s has the same reference, but says “%(other)s” here.")
            mapped.refuse(number, name, message % {"row": given[0][0], "other": given[0][1]})
    return given[0][1] if given else None


def _tax(mapped: MappedTable, rows: list[InvoiceRow], tax_per: str | None) -> int:
    """The rows' tax added up, unless they each repeat the whole invoice's."""
    taxes = [row.tax or 0 for row in rows]
    if tax_per == "invoice":
        return _agreed(mapped, rows, "tax") or 0
    if tax_per is None and len(rows) > 1 and taxes[0] and len(set(taxes)) == 1:
        message = _(
            "Every row of “%(reference)s” has the same tax. It could be each row’s, or the whole invoice’s."
        )
        mapped.ask("taxPer", rows[0].number, "tax", message % {"reference": rows[0].reference})
    return sum(taxes)


def _customer_id(mapped: MappedTable, directory: Directory, details: dict[str, str], row: int) -> str | None:
    try:
        if not details:
            raise InvalidInput(_("A customer needs a name or an email."))
        person, _is_new = directory.find_or_add(details, row)
    except InvalidInput as refusal:
        mapped.refuse(row, "customer_name", refusal.message)
        return None
    if differences(person, details, ["name"]):
        mapped.note(
            row,
            "customer_name",
            _("This invoice goes to “%(name)s”, who is the same customer by another name.") % person,
        )
    return person["id"]
