from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.db import transaction

from invoices.models import Invoice, InvoiceLine, Status
from invoices.services.drafts import apply_draft, draft_of, line_rows, require_own_subscription
from invoices.services.lifecycle import lock_invoice, save_change
from plugipay.core import times
from plugipay.customers.models import Customer
from plugipay.documents.selectors import require_template
from plugipay.workspaces.tenancy import Actor, Tenant


@transaction.atomic
def edit_draft(tenant: Tenant, invoice_id: str, changes: Mapping[str, Any], *, actor: Actor) -> Invoice:
    """Change the named `Draft` fields. Saving the same content again leaves no trace."""
    invoice = lock_invoice(tenant, invoice_id, [Status.DRAFT])
    before = draft_of(invoice)
    after = replace(before, **changes)
    if after.due_at:
        after = replace(after, due_at=times.deadline(after.due_at, tenant.workspace.zone))
    changed = sorted(name for name in changes if getattr(after, name) != getattr(before, name))
    if not changed:
        return invoice

    apply_draft(invoice, after)
    if "customer_id" in changed:
        invoice.customer = Customer.find(tenant, after.customer_id, lock=True, field="customerId")
    if "template_id" in changed and after.template_id:
        require_template(tenant, "invoice", after.template_id)
    if "subscription_id" in changed or "customer_id" in changed:
        require_own_subscription(tenant, after)
    if "lines" in changed:
        invoice.lines.all().delete()
        invoice.listed_lines = InvoiceLine.unscoped.bulk_create(line_rows(invoice, after.lines))
    save_change(invoice, "updated", None, actor, fields=changed)
    return invoice
