from django.db import transaction

from invoices.models import OUTSTANDING, Invoice, Status
from invoices.services.lifecycle import freeze, lock_invoice, save_change
from invoices.services.postings import post_issue
from plugipay.core import times
from plugipay.webhooks.event_types import EventType
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def finalize_invoice(tenant: Tenant, invoice_id: str, *, actor: Actor) -> Invoice:
    invoice = lock_invoice(tenant, invoice_id, [Status.DRAFT, *OUTSTANDING])
    if invoice.status == Status.DRAFT:
        freeze(invoice)
        invoice.status, invoice.issued_at = Status.OPEN, times.now()
        post_issue(invoice)
        save_change(invoice, "finalized", EventType.INVOICE_FINALIZED, actor)
    return invoice
