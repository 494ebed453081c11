from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="job",
            name="is_test",
            field=models.BooleanField(default=False, verbose_name="test mode"),
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(
                condition=models.Q(("is_test", False)),
                fields=["status", "queue", "run_at"],
                name="job_live_due",
            ),
        ),
    ]
