"""Everything that one press of a button in the editor does, or none of it."""

from collections.abc import Mapping
from dataclasses import replace

from django.db import transaction
from django.utils.translation import gettext as _

from invoices.models import Invoice, Status
from invoices.services.create import create_invoice
from invoices.services.drafts import Draft
from invoices.services.edit import edit_draft
from invoices.services.finalize import finalize_invoice
from invoices.services.lifecycle import lock_invoice
from invoices.services.send import send_invoice
from plugipay.core import times
from plugipay.core.display import money
from plugipay.core.errors import Conflict
from plugipay.customers.services.save import create_customer
from plugipay.workspaces.tenancy import Actor, Tenant


class DraftChanged(Conflict):
    pass


def version_of(invoice: Invoice) -> str:
    return times.iso(invoice.updated_at)


@transaction.atomic
def compose_invoice(
    tenant: Tenant,
    draft: Draft,
    *,
    invoice_id: str | None = None,
    seen_version: str | None = None,
    new_customer: Mapping[str, object] | None = None,
    finalize: bool = False,
    confirmed_total: int | None = None,
    send: bool = False,
    actor: Actor,
) -> Invoice:
    """Save a new draft, or replace the one seen at `seen_version`. Only a confirmed total is finalized."""
    if invoice_id and version_of(lock_invoice(tenant, invoice_id, [Status.DRAFT])) != seen_version:
        raise DraftChanged(
            _("This draft was changed elsewhere after you opened it. Save again to replace those changes.")
        )
    if new_customer is not None:
        draft = replace(draft, customer_id=create_customer(tenant, new_customer, actor=actor).id)
    if invoice_id:
        invoice = edit_draft(tenant, invoice_id, vars(draft), actor=actor)
    else:
        invoice = create_invoice(tenant, draft, issue=finalize, actor=actor)
    if not finalize:
        return invoice

    if invoice.total != confirmed_total:
        message = _("The total is now %(amount)s. Check it, and finalize again.")
        raise Conflict(message % {"amount": money(invoice.total, invoice.currency)})
    invoice = finalize_invoice(tenant, invoice.id, actor=actor)
    if send:
        send_invoice(tenant, invoice.id, actor=actor)
    return invoice
