from collections.abc import Mapping

from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import OUTSTANDING, Invoice, Status
from invoices.services.lifecycle import freeze, lock_invoice, save_change
from invoices.services.postings import post_void
from plugipay.core import times
from plugipay.core.errors import Conflict
from plugipay.core.metadata import merge_metadata
from plugipay.webhooks.event_types import EventType
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def void_invoice(
    tenant: Tenant, invoice_id: str, *, metadata: Mapping[str, str] | None = None, actor: Actor
) -> Invoice:
    invoice = lock_invoice(tenant, invoice_id, [Status.DRAFT, *OUTSTANDING])
    if invoice.amount_paid:
        message = _("Part of this invoice is paid, so it cannot be voided. Credit the rest instead.")
        raise Conflict(message, details={"status": invoice.status})
    invoice.metadata = merge_metadata(invoice.metadata, metadata, uncounted=["memo"])
    invoice.status, invoice.voided_at, invoice.amount_due = Status.VOID, times.now(), 0
    if invoice.issued_at:
        post_void(invoice)
    else:
        freeze(invoice)
    save_change(invoice, "voided", EventType.INVOICE_VOIDED, actor)
    return invoice
