from datetime import datetime

from django.utils import translation
from django.utils.translation import gettext as _

from payments.models import Refund
from payments.selectors import refund_document
from plugipay.documents.data import Line, RefundDocument
from plugipay.documents.selectors import effective_config, letterhead_for
from plugipay.mail.services.queue import queue_document
from plugipay.workspaces.tenancy import SYSTEM
from receipts.selectors import receipt_for_source


def issue_refund_receipt(refund: Refund, refunded_at: datetime) -> None:
    """Put the document on a refund that is about to be saved, and email it."""
    tenant, payment = refund.tenant, refund.payment
    config = effective_config(tenant, "receipt")
    letterhead = letterhead_for(tenant.workspace, payment.customer, config)
    with translation.override(letterhead.locale):
        parts = {
            _("Refund"): refund.from_sale,
            _("Overpayment returned"): refund.from_credit,
            _("Returned beyond the payment"): refund.beyond_payment,
        }
    receipt = receipt_for_source(tenant, payment.invoice_id or str(payment.session_id))
    refund.snapshot = RefundDocument(
        id=refund.id,
        number=str(refund.number),
        is_test=tenant.is_test,
        letterhead=letterhead,
        currency=refund.currency,
        lines=[
            Line(description=name, quantity=1, unit_amount=part, amount=part)
            for name, part in parts.items()
            if part
        ],
        included_tax=refund.contained_tax,
        total=refund.amount,
        refunded_at=refunded_at,
        method=None if refund.route == Refund.Route.BY_HAND else payment.method,
        invoice_number=payment.invoice.number if payment.invoice else None,
        receipt_number=receipt.number if receipt and payment.applied else None,
    ).model_dump(mode="json")
    # A chargeback is no refund from the merchant, so what the provider did by itself is not announced.
    if refund.route != Refund.Route.EXTERNAL and payment.customer and payment.customer.email:
        queue_document(tenant, refund_document(refund), to=payment.customer.email, actor=SYSTEM)
