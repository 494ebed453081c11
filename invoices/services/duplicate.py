from dataclasses import replace
from datetime import date, timedelta

from django.db import transaction

from invoices.models import Invoice
from invoices.services.create import create_invoice
from invoices.services.drafts import draft_of
from invoices.services.lifecycle import lock_invoice
from plugipay.core import times
from plugipay.documents.models import Template
from plugipay.workspaces.models import AuditEntry
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant

ACTION = "invoice.duplicated"


@transaction.atomic
def duplicate_invoice(tenant: Tenant, invoice_id: str, *, token: str, actor: Actor) -> Invoice:
    """A new draft with the same content. The same `token` again returns the same copy."""
    original = lock_invoice(tenant, invoice_id)
    for earlier in AuditEntry.within(tenant).filter(object_id=original.id, action=ACTION):
        if earlier.details["token"] == token:
            return Invoice.find(tenant, earlier.details["copyId"])
    draft = draft_of(original)
    has_template = Template.within(tenant).filter(id=draft.template_id or "").exists()
    # Metadata and the subscription tie an invoice to one order or period, which the copy is not for.
    draft = replace(
        draft,
        lines=[replace(line, metadata=None) for line in draft.lines],
        due_at=_as_many_days_to_pay(original),
        metadata={},
        subscription_id=None,
        template_id=draft.template_id if has_template else None,
    )
    copy = create_invoice(tenant, draft, actor=actor)
    audit(tenant, actor, ACTION, original.id, copyId=copy.id, number=copy.number, token=token)
    return copy


def _as_many_days_to_pay(original: Invoice) -> date | None:
    if original.due_at is None:
        return None
    start, due, today = (
        moment.astimezone(original.workspace.zone).date()
        for moment in (original.issued_at or original.created_at, original.due_at, times.now())
    )
    return min(today + max(due - start, timedelta()), date(times.LAST_YEAR, 12, 31))
