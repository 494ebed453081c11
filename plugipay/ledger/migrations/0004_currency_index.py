from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("ledger", "0003_running_totals"),
        ("workspaces", "0004_cache_table"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="ledgerentry",
            index=models.Index(fields=["workspace", "mode", "currency"], name="ledger_currency"),
        ),
    ]
