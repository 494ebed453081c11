from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("customers", "0002_search_index"),
        ("invoices", "0006_count_existing_invoices"),
        ("workspaces", "0004_cache_table"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="invoice",
            name="invoice_status",
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(
                fields=["workspace", "mode", "status", "sequence", "due_at"], name="invoice_status"
            ),
        ),
        migrations.AddIndex(
            model_name="payment",
            index=models.Index(fields=["workspace", "mode", "paid_at", "id"], name="payment_date"),
        ),
    ]
