from copy import copy
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import models

from plugipay.core import times
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.workspaces.models.mode import Mode


class Workspace(models.Model):
    """A business and its settings, which its test and live modes share.

    A test key can override any of them for test mode alone. A tenant's `workspace`, and a tenant row's,
    already have their mode's values, so a new setting needs only its field.
    """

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
    test_settings = models.JSONField(
        default=dict, editable=False, help_text="By field name, what test keys have set otherwise."
    )
    created_at = models.DateTimeField(default=times.now, editable=False)

    # Set on a copy that has test mode's values.
    _original: "Workspace | None" = None

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(tax_rate__gte=0, tax_rate__lte=1), name="workspace_tax_rate_is_a_fraction"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, **options: Any) -> None:
        if self._original:
            # Test mode's values must not become live mode's.
            overridden = {name for name, value in self.test_overrides.items() if getattr(self, name) == value}
            names = options.get("update_fields")
            if names is None:
                names = [field.name for field in self._meta.fields if not field.primary_key]
            options["update_fields"] = set(names) - overridden
        super().save(**options)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def shared(self) -> "Workspace":
        """With the settings that live mode uses and the dashboard edits."""
        return self._original or self

    @property
    def test_overrides(self) -> dict[str, Any]:
        return {
            field.name: field.to_python(self.test_settings[field.name])
            for field in self._meta.fields
            if field.name in self.test_settings
        }

    def in_mode(self, mode: str) -> "Workspace":
        if mode != Mode.TEST:
            return self.shared
        if self._original or not self.test_settings:
            return self
        overridden = copy(self)
        vars(overridden).update(self.test_overrides, _original=self)
        return overridden
