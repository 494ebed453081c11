from django.db import transaction

from invoices.models import OUTSTANDING, Invoice, Status
from invoices.services.lifecycle import lock_invoice, save_change
from invoices.services.postings import post_write_off
from plugipay.webhooks.event_types import EventType
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def write_off_invoice(tenant: Tenant, invoice_id: str, *, actor: Actor) -> Invoice:
    invoice = lock_invoice(tenant, invoice_id, OUTSTANDING)
    invoice.status = Status.UNCOLLECTIBLE
    post_write_off(invoice)
    save_change(invoice, "marked_uncollectible", EventType.INVOICE_MARKED_UNCOLLECTIBLE, actor)
    return invoice
