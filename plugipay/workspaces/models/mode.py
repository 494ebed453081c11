from django.db import models


class Mode(models.TextChoices):
    TEST = "test"
    LIVE = "live"
