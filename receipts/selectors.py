from django.db.models import QuerySet
from django.urls import reverse

from plugipay.core.links import public_url
from plugipay.documents.data import ReceiptDocument
from plugipay.workspaces.tenancy import Tenant
from receipts.models import Receipt


def live_receipts(tenant: Tenant) -> QuerySet[Receipt]:
    return Receipt.within(tenant).filter(voided_at=None)


def receipt_for_source(tenant: Tenant, source_id: str) -> Receipt | None:
    return live_receipts(tenant).filter(source_id=source_id).first()


def hosted_receipt_url(receipt: Receipt) -> str:
    return public_url(reverse("hosted-receipt", args=[receipt.id]))


def receipt_document(receipt: Receipt) -> ReceiptDocument:
    current = {"public_url": hosted_receipt_url(receipt), "is_void": receipt.voided_at is not None}
    return ReceiptDocument.model_validate({**receipt.snapshot, **current})
