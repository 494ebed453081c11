from invoices.models.credit_note import CREDIT_NOTE_PREFIX, CREDIT_NOTE_SERIES, CreditNote
from invoices.models.invoice import (
    LINK_PREFIX,
    NUMBER_PREFIX,
    NUMBER_SERIES,
    OUTSTANDING,
    PAYABLE,
    Invoice,
    InvoiceLine,
    Status,
    load_lines,
)
from invoices.models.payment import Payment
from invoices.models.span import INVOICE_DATES, InvoiceSpan

__all__ = [
    "CREDIT_NOTE_PREFIX",
    "CREDIT_NOTE_SERIES",
    "INVOICE_DATES",
    "LINK_PREFIX",
    "NUMBER_PREFIX",
    "NUMBER_SERIES",
    "OUTSTANDING",
    "PAYABLE",
    "CreditNote",
    "Invoice",
    "InvoiceLine",
    "InvoiceSpan",
    "Payment",
    "Status",
    "load_lines",
]
