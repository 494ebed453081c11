from plugipay.core import times
from plugipay.workspaces.services.audit import audit
from plugipay.workspaces.tenancy import Actor, Tenant
from receipts.models import Receipt
from receipts.selectors import live_receipts
from receipts.services.pdf import render_receipt_pdf


def void_receipt(receipt: Receipt, *, actor: Actor) -> None:
    """For a locked receipt. It keeps its number and its page, marked void."""
    receipt.voided_at = times.now()
    receipt.save(update_fields=["voided_at"])
    audit(receipt.tenant, actor, "receipt.voided", receipt.id)
    render_receipt_pdf.enqueue(receipt.id, is_test=receipt.is_test)


def void_source_receipt(tenant: Tenant, source_id: str, *, actor: Actor) -> None:
    """For a locked source that is no longer paid."""
    live = live_receipts(tenant).filter(source_id=source_id)
    # A query that waited on a reissue finds the old receipt gone and cannot see the new one, so look again.
    while live.exists():
        if receipt := live.select_for_update().first():
            void_receipt(receipt, actor=actor)
