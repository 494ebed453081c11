"""What an invoice adds to its tenant's running totals."""

from collections.abc import Iterator

from invoices.models import OUTSTANDING, Invoice, Status
from plugipay.ledger.running_totals import STANDING, Part, bucket_of
from plugipay.workspaces.tenancy import Tenant

# Totals less credit notes, in the month of issue. Void invoices do not count.
INVOICED = "invoiced"


def invoice_parts(invoice: Invoice) -> Iterator[Part]:
    """What is due is measured under the name of its status."""
    if invoice.status in OUTSTANDING:
        yield Part(str(invoice.status), invoice.currency, STANDING, invoice.amount_due, invoices=1)
    if invoice.issued_at and invoice.status != Status.VOID:
        yield Part(
            INVOICED, invoice.currency, bucket_of(invoice.issued_at), invoice.total - invoice.amount_credited
        )


def parts_of_every_invoice(tenant: Tenant) -> Iterator[Part]:
    counted = ("status", "currency", "amount_due", "issued_at", "total", "amount_credited")
    for invoice in Invoice.within(tenant).only(*counted).iterator():
        yield from invoice_parts(invoice)
