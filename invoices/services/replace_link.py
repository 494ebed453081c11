from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import LINK_PREFIX, Invoice
from invoices.services.lifecycle import lock_invoice, save_change
from plugipay.core import times
from plugipay.core.errors import Conflict
from plugipay.core.ids import new_id
from plugipay.webhooks.event_types import EventType
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def replace_invoice_link(tenant: Tenant, invoice_id: str, *, actor: Actor) -> Invoice:
    """From now on neither an earlier link nor the invoice's id opens anything."""
    invoice = lock_invoice(tenant, invoice_id)
    if invoice.issued_at is None:
        raise Conflict(_("Only a finalized invoice has a link."), details={"status": invoice.status})
    invoice.link_token, invoice.link_replaced_at = new_id(LINK_PREFIX), times.now()
    save_change(invoice, "link_replaced", EventType.INVOICE_UPDATED, actor)
    return invoice
