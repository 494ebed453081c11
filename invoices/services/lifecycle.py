"""The steps that every action on an invoice shares: lock, recheck, and record the change."""

from collections.abc import Collection

from django.utils.translation import gettext as _

from invoices.hooks import invoice_changed
from invoices.models import LINK_PREFIX, Invoice, Status
from invoices.running_totals import invoice_parts
from invoices.selectors import current_letterhead, current_tax
from invoices.services.pdf import render_invoice_pdf
from invoices.shapes import invoice_object
from plugipay.core import times
from plugipay.core.display import money
from plugipay.core.errors import Conflict, InvalidInput
from plugipay.core.ids import new_id
from plugipay.ledger.services.totals import add_to_totals
from plugipay.webhooks.event_types import EventType
from plugipay.webhooks.services.emit import emit
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant


def lock_invoice(tenant: Tenant, invoice_id: str, allowed: Collection[str] = Status.values) -> Invoice:
    """Lock an invoice until commit, and refuse unless it is in one of the allowed states."""
    invoice = Invoice.find(tenant, invoice_id, lock=True)
    if invoice.status not in allowed:
        raise Conflict(_why_not(invoice), details={"status": invoice.status})
    return invoice


def _why_not(invoice: Invoice) -> str:
    reasons: dict[str, str] = {
        Status.DRAFT: _("Invoice %(number)s is still a draft. Finalize it first."),
        Status.PAID: _("Invoice %(number)s is already paid."),
        Status.VOID: _("Invoice %(number)s is void."),
        Status.UNCOLLECTIBLE: _("Invoice %(number)s was written off."),
    }
    issued = _("Invoice %(number)s is already issued, so it cannot be changed.")
    return reasons.get(invoice.status, issued) % {"number": invoice.number}


def require_within_due(invoice: Invoice, amount: int) -> None:
    if not 0 < amount <= invoice.amount_due:
        message = _("Give an amount above zero, and at most the %(due)s that is due.")
        raise InvalidInput(message % {"due": money(invoice.amount_due, invoice.currency)}, field="amount")


def freeze(invoice: Invoice) -> None:
    tax = current_tax(invoice)
    invoice.contained_tax, invoice.tax_rate = tax.amount, tax.rate
    invoice.letterhead = current_letterhead(invoice).model_dump(mode="json")
    if invoice.workspace.private_links:
        invoice.link_token = new_id(LINK_PREFIX)


def save_change(
    invoice: Invoice, action: str, event: EventType | None, actor: Actor | str, **details: object
) -> None:
    """Save a locked invoice with its totals, its event, its audit entry and the job that renders its PDF."""
    invoice.updated_at = times.now()
    before = [part.undone() for part in invoice_parts(Invoice.find(invoice.tenant, invoice.id))]
    invoice.save(force_update=True)
    add_to_totals(invoice.tenant, [*before, *invoice_parts(invoice)])
    if event:
        emit(invoice.tenant, event, invoice_object(invoice))
    audit(invoice.tenant, actor, f"invoice.{action}", invoice.id, **details)
    render_invoice_pdf.enqueue(invoice.id, is_test=invoice.is_test)
    invoice_changed(invoice)
