from dataclasses import fields

from django.db import transaction
from django.utils.translation import gettext as _

from plugipay.core.errors import Conflict
from plugipay.workspaces.tenancy import Actor, Tenant
from receipts.models import Receipt
from receipts.selectors import receipt_document, receipt_for_source
from receipts.services.issue import Sale, issue_receipt
from receipts.services.send import send_receipt
from receipts.services.void import void_receipt


@transaction.atomic
def reissue_receipt(tenant: Tenant, receipt_id: str, *, email: bool = False, actor: Actor) -> Receipt:
    """Void a receipt and return its replacement. Asking again returns that one, and issues no other."""
    old = Receipt.find(tenant, receipt_id, lock=True)
    if old.voided_at:
        if replacement := receipt_for_source(tenant, old.source_id):
            return replacement
        raise Conflict(_("This receipt is void, so it cannot be reissued."), details={"status": "void"})
    void_receipt(old, actor=actor)
    new = issue_receipt(tenant, _sale_of(old), actor=actor, email=False)
    if email and new.customer and new.customer.email:
        send_receipt(tenant, new.id, actor=actor)
    return new


def _sale_of(receipt: Receipt) -> Sale:
    document = receipt_document(receipt)
    printed = {
        field.name: vars(document)[field.name] for field in fields(Sale) if field.name in vars(document)
    }
    # A checkout names who took the money. An invoice's cashier is only the template's label.
    is_invoice = receipt.source_type == Receipt.SourceType.INVOICE
    return Sale(
        **printed,
        source_type=receipt.source_type,
        source_id=receipt.source_id,
        source_status=receipt.source_status,
        customer=receipt.customer,
        adapter=receipt.adapter,
        cashier=None if is_invoice else document.letterhead.cashier_label,
    )
