from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from imports.fields import Kind
from imports.planning.files import REPORTED_PROBLEMS, plan_file, report_of
from imports.planning.mapped_table import describe
from imports.planning.plan import Choices, Plan
from imports.reading.formats import MAX_BYTES
from imports.services.write import plan_and_write, write_plan
from plugipay.core.errors import Refusal
from plugipay.core.money import format_money
from plugipay.workspaces.models import Workspace
from plugipay.workspaces.tenancy import Actor, Mode, Tenant

ANSWERS = {
    "decimalMark": "--decimal-mark point or --decimal-mark comma",
    "dateOrder": "--date-order day-first or --date-order month-first",
    "taxPer": "--tax-per row or --tax-per invoice",
}
SHOWN_AS_TYPED = ("quantity", "unit_amount", "tax", "due_date")


class Command(BaseCommand):
    help = "Import customers or draft invoices from a CSV or XLSX file: all of it, or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=Kind.values)
        parser.add_argument("file", type=Path)
        parser.add_argument("--workspace", required=True, metavar="ID")
        parser.add_argument("--live", action="store_true", help="Import into live mode, not test mode.")
        parser.add_argument(
            "--dry-run", action="store_true", help="Print how each row is read, and add nothing."
        )
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="FIELD=COLUMN",
            help="A field's column, by header or letter. Leave COLUMN empty for none.",
        )
        parser.add_argument(
            "--decimal-mark", choices=["point", "comma"], help="Settles figures such as 1.500."
        )
        parser.add_argument("--date-order", choices=["day-first", "month-first"])
        parser.add_argument("--tax-per", choices=["row", "invoice"], help="What the tax on a row is for.")

    def handle(self, *args: Any, kind: str, file: Path, dry_run: bool, **options: Any) -> None:
        workspace = Workspace.objects.filter(pk=options["workspace"]).first()
        if workspace is None:
            raise CommandError(f"No workspace has the id {options['workspace']}.")
        tenant = Tenant(workspace, Mode.LIVE if options["live"] else Mode.TEST)
        try:
            with file.open("rb") as opened:
                content = opened.read(MAX_BYTES + 1)
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from None
        columns = {
            name: column or None for name, _, column in (pair.partition("=") for pair in options["column"])
        }
        choices = Choices(columns, options["decimal_mark"], options["date_order"], options["tax_per"])
        make_plan = partial(
            plan_file,
            tenant,
            kind,
            content,
            choices,
            self._show_progress,
            preview_rows=None if dry_run else 0,
        )
        write = partial(
            write_plan, tenant, actor=Actor("system", "import_file"), on_progress=self._show_progress
        )
        try:
            plan = make_plan() if dry_run else plan_and_write(make_plan, write)
        except Refusal as refusal:
            raise CommandError(refusal.message) from None
        self._show_reading(plan)
        if not plan.is_sound:
            raise CommandError("\n".join(["Nothing was imported.", *_obstacles(plan)]))
        self.stdout.write(
            f"{'Would add' if dry_run else 'Added'} in {tenant.mode} mode: customers {len(plan.customers)}, "
            f"draft invoices {len(plan.invoices)}. Already there: {plan.skipped}."
        )
        for total in report_of(plan)["totals"]:
            self.stdout.write(
                f"Total in {total['currency']}: {format_money(total['amount'], total['currency'])}"
            )

    def _show_progress(self, stage: str, done: int, total: int) -> None:
        if self.stderr.isatty():
            self.stderr.write(f"{stage.capitalize()} {done:,} of {total:,}\x1b[K", str, ending="\r")

    def _show_reading(self, plan: Plan) -> None:
        for row in plan.preview:
            cells = [
                f"{name} “{cell['typed']}” → {cell['read'] or '?'}"
                if name in SHOWN_AS_TYPED and cell["typed"]
                else f"{name} {' '.join((cell['read'] or '?').split())}"
                for name, cell in row["cells"].items()
                if cell["typed"] or cell["read"]
            ]
            self.stdout.write(f"Row {row['row']}: {' | '.join(cells)}")
        for note in plan.notes:
            self.stdout.write(f"Note: {describe(note)}")


def _obstacles(plan: Plan) -> list[str]:
    lines = [describe(error) for error in plan.errors[:REPORTED_PROBLEMS]]
    if len(plan.errors) > REPORTED_PROBLEMS:
        lines.append(f"And {len(plan.errors) - REPORTED_PROBLEMS:,} more errors.")
    for name, question in plan.questions.items():
        flag = ANSWERS.get(name) or f"--column {name.removeprefix('columns.')}=HEADER"
        lines.append(f"{question['message']} Answer with {flag}.")
    return lines
