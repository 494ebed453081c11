from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("customers", "0002_search_index"),
        ("subscriptions", "0001_initial"),
        ("workspaces", "0004_cache_table"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="subscription",
            index=models.Index(fields=["workspace", "mode", "status", "price"], name="subscription_status"),
        ),
    ]
