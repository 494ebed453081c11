from django.utils import translation

from plugipay.core.links import public_url
from plugipay.core.shapes import Shape, Timestamp
from plugipay.core.times import iso, iso_or_none
from plugipay.documents.data import Letterhead
from plugipay.documents.images import image_path
from plugipay.documents.methods import method_label
from plugipay.documents.template_config import DEFAULT_THANK_YOU
from receipts.models import Receipt
from receipts.selectors import hosted_receipt_url, receipt_document


class ReceiptSummary(Shape):
    id: str
    number: str
    sourceType: str
    sourceId: str
    customerId: str | None
    amount: int
    currency: str
    method: str | None
    adapter: str | None
    issuedAt: Timestamp
    emailedAt: Timestamp | None
    emailedTo: str | None


class ReceiptCustomer(Shape):
    name: str | None
    email: str | None
    phone: str | None


class ReceiptMerchant(Shape):
    name: str
    logoUrl: str | None
    accentColor: str | None
    tagline: str | None
    address: str | None
    taxId: str | None


class ReceiptLine(Shape):
    name: str
    qty: int
    unitPrice: int
    subtotal: int


class ReceiptPayment(Shape):
    amount: int
    paidAt: Timestamp
    method: str | None
    reference: str | None


class ReceiptTemplate(Shape):
    footerText: str | None
    thankYouText: str
    showTax: bool
    taxLabel: str
    taxRate: float
    cashierLabel: str | None
    showMerchantAddress: bool
    merchantAddress: str | None
    merchantTaxId: str | None


class ReceiptObject(ReceiptSummary):
    receiptId: str
    """The same as `id`."""
    status: str
    """The source's status when the receipt was issued."""
    paidAt: Timestamp
    voidedAt: Timestamp | None
    methodLabel: str | None
    providerReference: str | None
    customer: ReceiptCustomer | None
    merchant: ReceiptMerchant
    lineItems: list[ReceiptLine]
    payments: list[ReceiptPayment]
    """Each payment towards an invoice."""
    discount: int
    credited: int
    """Taken off the line items by credit notes."""
    subtotal: int
    """`total - taxAmount`."""
    taxAmount: int
    total: int
    template: ReceiptTemplate
    hostedUrl: str
    """The receipt's public page. Anyone with the link can read it."""


def receipt_summary(receipt: Receipt) -> ReceiptSummary:
    return {
        "id": receipt.id,
        "number": receipt.number,
        "sourceType": receipt.source_type,
        "sourceId": receipt.source_id,
        "customerId": receipt.customer_id,
        "amount": receipt.amount,
        "currency": receipt.currency,
        "method": receipt.method,
        "adapter": receipt.adapter,
        "issuedAt": iso(receipt.issued_at),
        "emailedAt": iso_or_none(receipt.emailed_at),
        "emailedTo": receipt.emailed_to,
    }


def receipt_object(receipt: Receipt) -> ReceiptObject:
    document = receipt_document(receipt)
    letterhead = document.letterhead
    customer = letterhead.customer
    with translation.override("en"):
        label = method_label(receipt.method)
    return {
        **receipt_summary(receipt),
        "receiptId": receipt.id,
        "status": receipt.source_status,
        "paidAt": iso(document.paid_at),
        "voidedAt": iso_or_none(receipt.voided_at),
        "methodLabel": label,
        "providerReference": document.payment_reference,
        "customer": {"name": customer.name, "email": customer.email, "phone": customer.phone}
        if customer
        else None,
        "merchant": _merchant(letterhead),
        "lineItems": [
            {
                "name": line.description,
                "qty": line.quantity,
                "unitPrice": line.unit_amount,
                "subtotal": line.amount,
            }
            for line in document.lines
        ],
        "payments": [
            {
                "amount": each.amount,
                "paidAt": iso(each.paid_at),
                "method": each.method,
                "reference": each.reference,
            }
            for each in document.payments
        ],
        "discount": document.discount,
        "credited": document.credited,
        "subtotal": receipt.amount - receipt.tax_amount,
        "taxAmount": receipt.tax_amount,
        "total": receipt.amount,
        "template": _template(receipt, letterhead),
        "hostedUrl": hosted_receipt_url(receipt),
    }


def _merchant(letterhead: Letterhead) -> ReceiptMerchant:
    merchant = letterhead.merchant
    return {
        "name": merchant.name,
        "logoUrl": public_url(image_path(merchant.logo)) if merchant.logo else None,
        "accentColor": merchant.accent_color,
        "tagline": merchant.tagline,
        "address": merchant.address,
        "taxId": merchant.tax_id,
    }


def _template(receipt: Receipt, letterhead: Letterhead) -> ReceiptTemplate:
    return {
        "footerText": letterhead.footer_text,
        "thankYouText": letterhead.thank_you_text or DEFAULT_THANK_YOU,
        "showTax": receipt.tax_amount > 0,
        "taxLabel": letterhead.tax_label,
        "taxRate": float(receipt.tax_rate),
        "cashierLabel": letterhead.cashier_label,
        "showMerchantAddress": letterhead.show_business_details,
        "merchantAddress": letterhead.merchant.address,
        "merchantTaxId": letterhead.merchant.tax_id,
    }
