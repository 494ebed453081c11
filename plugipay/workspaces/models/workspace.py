from decimal import Decimal
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import models

from plugipay.core import times
from plugipay.core.ids import MAX_ID_LENGTH


class Workspace(models.Model):
    """A business and its settings, which its test and live modes share."""

    class PayMode(models.TextChoices):
        RECORD = "record"
        CHARGE = "charge"

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH, editable=False)
    name = models.CharField(max_length=255)
    logo = models.CharField(max_length=80, null=True, blank=True, help_text="The name of an uploaded image.")
    accent_color = models.CharField(max_length=7, null=True, blank=True)
    tagline = models.CharField(max_length=255, null=True, blank=True)
    email = models.EmailField(null=True, blank=True)
    phone = models.CharField(max_length=40, null=True, blank=True)
    address = models.TextField(null=True, blank=True)
    tax_id = models.CharField(max_length=40, null=True, blank=True)
    time_zone = models.CharField(max_length=64, default="Asia/Jakarta")
    locale = models.CharField(max_length=5, choices=settings.LANGUAGES, default="en")
    tax_enabled = models.BooleanField(default=False)
    tax_rate = models.DecimalField(max_digits=7, decimal_places=6, default=Decimal("0.11"))
    tax_label = models.CharField(max_length=40, default="PPN")
    default_pay_mode = models.CharField(max_length=10, choices=PayMode.choices, default=PayMode.RECORD)
    private_links = models.BooleanField(
        default=False, help_text="New invoices and payment links get a link that their id does not reveal."
    )
    verified_sender_domain = models.CharField(max_length=255, null=True, blank=True)
    created_at = models.DateTimeField(default=times.now, editable=False)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(tax_rate__gte=0, tax_rate__lte=1), name="workspace_tax_rate_is_a_fraction"
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)
