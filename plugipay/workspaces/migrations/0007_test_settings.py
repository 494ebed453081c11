from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("workspaces", "0006_find_untrusted_addresses"),
    ]

    operations = [
        migrations.AddField(
            model_name="workspace",
            name="test_settings",
            field=models.JSONField(
                default=dict, editable=False, help_text="By field name, what test keys have set otherwise."
            ),
        ),
    ]
