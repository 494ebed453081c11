from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("ledger", "0004_currency_index")]

    operations = [
        migrations.RemoveIndex("runningtotal", "total_slot"),
        migrations.RenameField("runningtotal", "slot", "bucket"),
        migrations.AddIndex(
            "runningtotal", models.Index(fields=["workspace", "mode", "bucket"], name="total_bucket")
        ),
    ]
