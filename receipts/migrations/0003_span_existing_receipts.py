"""Fills the spans for what is already there. It repeats the rule, which may change."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F, Max, Min

SPAN_SIZE = 1000


def fill_spans(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    span, receipt = apps.get_model("receipts", "ReceiptSpan"), apps.get_model("receipts", "Receipt")
    runs = receipt._base_manager.values("workspace_id", "mode", run=(F("sequence") - 1) / SPAN_SIZE).annotate(
        last_sequence=Max("sequence"), earliest=Min("issued_at"), latest=Max("issued_at")
    )
    span._base_manager.all().delete()
    span._base_manager.bulk_create(
        span(**run) for run in runs if (run.pop("run") + 1) * SPAN_SIZE == run["last_sequence"]
    )


class Migration(migrations.Migration):
    dependencies = [("receipts", "0002_spans_and_indexes")]
    operations = [migrations.RunPython(fill_spans, migrations.RunPython.noop)]
