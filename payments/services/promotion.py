"""A discount that the customer got on the provider's page, from a promotion that the merchant runs there."""

from django.utils import translation
from django.utils.translation import gettext as _

from invoices.selectors import invoice_document
from invoices.services.credit import credit_invoice
from payments.adapters.registry import KINDS
from payments.models import Attempt
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor


def grant_promotion(attempt: Attempt, paid: int, *, actor: Actor) -> None:
    """Lower a locked session to what was paid, and credit its payable invoice the difference."""
    session, invoice = attempt.session, attempt.session.invoice
    discount = session.amount - paid
    if discount <= 0:
        return
    audit(session.tenant, actor, "checkout_session.discounted", session.id, amount=discount)
    session.amount = paid
    session.save(update_fields=["amount"])
    if invoice is None or invoice.amount_due <= paid:
        return
    with translation.override(invoice_document(invoice, lines=[]).letterhead.locale):
        reason = _("Promotion at %(provider)s") % {"provider": KINDS[attempt.adapter].label}
    amount = min(discount, invoice.amount_due - paid)
    credit_invoice(invoice, amount=amount, reason=reason, email=False, actor=actor)
