from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("mail", "0003_failed_index"),
        ("workspaces", "0007_test_settings"),
    ]

    operations = [
        migrations.AddField(
            model_name="message",
            name="counted_on",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="message",
            name="kept_reason",
            field=models.CharField(
                blank=True,
                choices=[
                    ("no_mail_server", "No Mail Server"),
                    ("test_clock", "Test Clock"),
                    ("demo", "Demo"),
                    ("test_limit", "Test Limit"),
                ],
                default="",
                max_length=20,
            ),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(
                condition=models.Q(("counted_on__isnull", False)),
                fields=["workspace", "mode", "counted_on"],
                name="message_counted",
            ),
        ),
    ]
