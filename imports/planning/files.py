"""From a file to its plan, and from a plan to its report."""

from collections import Counter

from django.utils.translation import gettext as _

from imports.fields import KNOWN_HEADERS, Kind, plain
from imports.planning.columns import letter, match_columns
from imports.planning.customers import plan_customers
from imports.planning.footer_rows import without_footer_rows
from imports.planning.invoices import plan_invoices
from imports.planning.mapped_table import MappedTable
from imports.planning.plan import PREVIEW_ROWS, Choices, OnProgress, Plan
from imports.planning.total_rows import without_total_rows
from imports.reading.table import Table, read_table
from imports.selectors import imports_made
from imports.shapes import Report
from invoices.totals import add_up
from plugipay.core.errors import InvalidInput
from plugipay.workspaces.tenancy import Tenant

REPORTED_PROBLEMS = 500


def plan_file(
    tenant: Tenant,
    kind: str,
    content: bytes,
    choices: Choices,
    on_progress: OnProgress,
    *,
    preview_rows: int | None = PREVIEW_ROWS,
) -> Plan:
    plan = Plan(imports_made(tenant), preview_rows)
    try:
        table = read_table(content, lambda header: plain(header) in KNOWN_HEADERS[kind])
    except InvalidInput as refusal:
        plan.refuse_file(refusal.message)
        return plan
    plan.row_count = len(table.rows)
    positions = match_columns(kind, table.headers, choices.columns, plan)
    fields = {position: name for name, position in positions.items()}
    plan.columns = [
        {"letter": letter(position), "header": header, "field": fields.get(position)}
        for position, header in enumerate(table.headers)
    ]
    for note in table.notes:
        plan.note_on_file(note)
    unused = [
        header or letter(position)
        for position, header in enumerate(table.headers)
        if position not in fields and (header or _has_content(table, position))
    ]
    if unused:
        plan.note_on_file(_("These columns are not imported: %(names)s.") % {"names": ", ".join(unused)})
    if plan.is_sound:
        if kind == Kind.CUSTOMERS:
            # Among invoices a footer is refused for what it lacks, and a line may well say “Printed on silk”.
            table = without_footer_rows(table, plan)
        mapped = MappedTable(without_total_rows(table, positions, plan), positions, plan, on_progress)
        if kind == Kind.CUSTOMERS:
            plan_customers(tenant, mapped)
        else:
            plan_invoices(tenant, mapped, choices)
    for problems in (plan.errors, plan.notes):
        problems.sort(key=lambda problem: problem["row"] or 0)
    return plan


def _has_content(table: Table, position: int) -> bool:
    return any(position < len(cells) and cells[position] != "" for _number, cells in table.rows)


def report_of(plan: Plan) -> Report:
    totals: Counter[str] = Counter()
    for invoice in plan.invoices if plan.is_sound else []:
        draft = invoice.draft
        totals[draft.currency] += add_up(draft.lines, discount=0, tax=draft.tax).total
    return {
        "rowCount": plan.row_count,
        "newCustomers": len(plan.customers),
        "newInvoices": len(plan.invoices),
        "skipped": plan.skipped,
        "totals": [{"currency": currency, "amount": amount} for currency, amount in sorted(totals.items())],
        "columns": plan.columns,
        "preview": plan.preview,
        "questions": list(plan.questions.values()),
        "errorCount": len(plan.errors),
        "errors": plan.errors[:REPORTED_PROBLEMS],
        "noteCount": len(plan.notes),
        "notes": plan.notes[:REPORTED_PROBLEMS],
    }
