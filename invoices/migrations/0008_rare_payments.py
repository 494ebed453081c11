from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("customers", "0002_search_index"),
        ("invoices", "0007_list_indexes"),
        ("workspaces", "0004_cache_table"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="payment",
            index=models.Index(
                condition=models.Q(("amount_refunded__gt", 0)),
                fields=["workspace", "mode", "id"],
                name="payment_refunded",
            ),
        ),
        migrations.AddIndex(
            model_name="payment",
            index=models.Index(
                condition=models.Q(("reversed_at__isnull", False)),
                fields=["workspace", "mode", "id"],
                name="payment_reversed",
            ),
        ),
    ]
