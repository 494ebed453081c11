from django.db import models

from invoices.models.invoice import Invoice
from plugipay.search.spans import DateIndex, Span


class InvoiceSpan(Span):
    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["workspace", "mode", "last_sequence"], name="span_is_unique")
        ]


INVOICE_DATES = DateIndex(Invoice, "created_at", InvoiceSpan)
