from django.db import models
from django.utils.translation import pgettext_lazy

from imports.fields import Kind
from invoices.models import Invoice
from plugipay.core.ids import MAX_ID_LENGTH
from plugipay.customers.models import Customer
from plugipay.workspaces.models import TenantModel

IMPORT_SERIES = "import"


class Status(models.TextChoices):
    CHECKING = "checking", pgettext_lazy("import status", "Checking")
    BLOCKED = "blocked", pgettext_lazy("import status", "Needs attention")
    READY = "ready", pgettext_lazy("import status", "Ready to import")
    IMPORTING = "importing", pgettext_lazy("import status", "Importing")
    DONE = "done", pgettext_lazy("import status", "Imported")


class Import(TenantModel):
    """An uploaded file on its way in."""

    id = models.CharField(primary_key=True, max_length=MAX_ID_LENGTH)
    kind = models.CharField(max_length=10, choices=Kind.choices)
    file_name = models.CharField(max_length=255)
    status = models.CharField(max_length=10, choices=Status.choices)
    choices = models.JSONField(default=dict)
    report = models.JSONField(null=True)
    # The language of the report.
    locale = models.CharField(max_length=5)
    confirmed_by = models.CharField(max_length=300, blank=True)
    created_at = models.DateTimeField()
    updated_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["workspace", "mode", "id"], name="import_tenant")]

    def __str__(self) -> str:
        return self.file_name

    @property
    def is_working(self) -> bool:
        return self.status in (Status.CHECKING, Status.IMPORTING)


class ImportedRecord(TenantModel):
    """That a customer or an invoice came from a file, so that no file adds it again."""

    # A digest of an invoice's reference, or of what identifies a customer.
    key = models.CharField(max_length=64)
    # A digest of what the file said of an invoice.
    fingerprint = models.CharField(max_length=64, blank=True)
    customer = models.ForeignKey(Customer, models.CASCADE, null=True, related_name="+")
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="+", db_index=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["workspace", "mode", "key"], name="imported_once")]

    def __str__(self) -> str:
        return self.key
