"""Fills the running totals and spans for what is already there. It repeats the rules, which may change."""

from collections import Counter
from datetime import UTC, datetime, timedelta

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F, Max, Min

STANDING = -1
SPAN_SIZE = 1000


def _slot(moment: datetime) -> int:
    month = (moment.astimezone(UTC) + timedelta(hours=14)).replace(
        day=1, hour=0, minute=0, second=0, microsecond=0
    )
    return int(min(moment, month + timedelta(hours=12)).timestamp()) // 900 * 900


def fill_totals(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    invoices = apps.get_model("invoices", "Invoice")._base_manager
    entries = apps.get_model("ledger", "LedgerEntry")._base_manager.filter(code__startswith="gateway:")
    amounts: Counter[tuple] = Counter()
    counts: Counter[tuple] = Counter()
    whose = ("workspace_id", "mode", "currency")
    issued = invoices.filter(issued_at__isnull=False).exclude(status="void")
    columns = ("status", "amount_due", "issued_at", F("total") - F("amount_credited"))
    for *owner, status, due, issued_at, net in issued.values_list(*whose, *columns).iterator():
        amounts[*owner, "invoiced", _slot(issued_at)] += net
        if status in ("open", "past_due"):
            amounts[*owner, status, STANDING] += due
            counts[*owner, status, STANDING] += 1
    for *owner, side, amount, at in entries.values_list(
        *whose, "direction", "amount", "posted_at"
    ).iterator():
        amounts[*owner, "collected", _slot(at)] += amount if side == "debit" else -amount
    total, names = apps.get_model("ledger", "RunningTotal"), (*whose, "measure", "slot")
    total._base_manager.all().delete()
    total._base_manager.bulk_create(
        total(**dict(zip(names, key, strict=True)), amount=amount, invoices=counts[key], is_folded=True)
        for key, amount in amounts.items()
    )


def fill_spans(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    span, invoice = apps.get_model("invoices", "InvoiceSpan"), apps.get_model("invoices", "Invoice")
    runs = invoice._base_manager.values("workspace_id", "mode", run=(F("sequence") - 1) / SPAN_SIZE).annotate(
        last_sequence=Max("sequence"), earliest=Min("created_at"), latest=Max("created_at")
    )
    span._base_manager.all().delete()
    span._base_manager.bulk_create(
        span(**run) for run in runs if (run.pop("run") + 1) * SPAN_SIZE == run["last_sequence"]
    )


class Migration(migrations.Migration):
    dependencies = [("invoices", "0005_spans_and_indexes"), ("ledger", "0003_running_totals")]
    operations = [
        migrations.RunPython(fill_totals, migrations.RunPython.noop),
        migrations.RunPython(fill_spans, migrations.RunPython.noop),
    ]
