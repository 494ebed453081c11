import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("customers", "0002_search_index"),
        ("receipts", "0001_initial"),
        ("workspaces", "0004_cache_table"),
    ]

    operations = [
        migrations.CreateModel(
            name="ReceiptSpan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("mode", models.CharField(choices=[("test", "Test"), ("live", "Live")], max_length=4)),
                ("last_sequence", models.BigIntegerField()),
                ("earliest", models.DateTimeField()),
                ("latest", models.DateTimeField()),
            ],
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AlterField(
            model_name="receipt",
            name="customer",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="receipts",
                to="customers.customer",
            ),
        ),
        migrations.AddIndex(
            model_name="receipt",
            index=models.Index(fields=["customer", "sequence"], name="receipt_customer"),
        ),
        migrations.AddIndex(
            model_name="receipt",
            index=models.Index(fields=["workspace", "mode", "amount", "sequence"], name="receipt_amount"),
        ),
        migrations.AddField(
            model_name="receiptspan",
            name="workspace",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="workspaces.workspace",
            ),
        ),
        migrations.AddConstraint(
            model_name="receiptspan",
            constraint=models.UniqueConstraint(
                fields=("workspace", "mode", "last_sequence"), name="receipt_span_is_unique"
            ),
        ),
    ]
