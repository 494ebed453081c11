from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("customers", "0002_search_index"),
        ("receipts", "0003_span_existing_receipts"),
        ("workspaces", "0004_cache_table"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="receipt",
            index=models.Index(
                condition=models.Q(("voided_at__isnull", False)),
                fields=["workspace", "mode", "sequence"],
                name="receipt_void",
            ),
        ),
    ]
