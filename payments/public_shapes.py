"""What the public routes show. Never the merchant's metadata, a proof or a provider's message."""

from invoices.models import Invoice
from invoices.selectors import invoice_document
from payments.bill import Bill
from payments.models import Attempt, CheckoutSession
from payments.models.checkout import SessionStatus
from payments.progress import Step, progress_of, safe_instructions
from payments.sale import session_lines, session_refunded
from payments.selectors import hosted_session_url
from payments.transfers import transfer_details
from plugipay.core.links import public_url
from plugipay.core.shapes import Shape, Timestamp
from plugipay.core.times import iso, iso_or_none
from plugipay.documents.data import BaseDocument, Letterhead, Line, TransferDetails
from plugipay.documents.images import image_path
from receipts.models import Receipt
from receipts.selectors import hosted_receipt_url, receipt_document, receipt_for_source


class PublicMerchant(Shape):
    name: str
    logoUrl: str | None
    accentColor: str | None
    tagline: str | None


class PublicLine(Shape):
    description: str
    quantity: int
    unitAmount: int
    amount: int


class PublicPage(Shape):
    id: str
    mode: str
    status: str
    merchant: PublicMerchant
    customerName: str | None
    locale: str
    currency: str
    lines: list[PublicLine]
    hostedUrl: str | None


class PublicDocument(PublicPage):
    number: str
    discount: int
    tax: int
    """Added to the lines."""
    includedTax: int
    """Already inside them."""
    total: int


class PublicInvoice(PublicDocument):
    amountPaid: int
    amountCredited: int
    amountDue: int
    amountRefunded: int
    memo: str | None
    issuedAt: Timestamp | None
    dueAt: Timestamp | None
    paidAt: Timestamp | None
    receiptUrl: str | None


class PublicReceipt(PublicDocument):
    credited: int
    """What credit notes took off the lines."""
    invoiceNumber: str | None
    method: str | None
    paidAt: Timestamp


class PublicOption(Shape):
    method: str
    channel: str
    label: str


class PublicBankAccount(Shape):
    bankName: str
    accountNumber: str
    accountHolder: str


class PublicPayment(Shape):
    method: str
    channel: str
    expiresAt: Timestamp
    redirectUrl: str | None
    qrString: str | None
    qrImageUrl: str | None
    bank: str | None
    accountNumber: str | None
    billerCode: str | None
    bankAccounts: list[PublicBankAccount]
    instructions: str | None


class PublicSession(PublicPage):
    amount: int
    amountRefunded: int
    options: list[PublicOption]
    payment: PublicPayment | None
    """What the customer does next, while a payment is awaited."""
    rejectionNote: str | None
    successUrl: str | None
    cancelUrl: str | None
    expiresAt: Timestamp
    completedAt: Timestamp | None


def public_invoice_object(invoice: Invoice) -> PublicInvoice:
    document = invoice_document(invoice, with_transfer=False)
    receipt = receipt_for_source(invoice.tenant, invoice.id)
    return {
        **_document(document, invoice.mode, invoice.status),
        "amountPaid": invoice.amount_paid,
        "amountCredited": invoice.amount_credited,
        "amountDue": invoice.amount_due,
        "amountRefunded": invoice.amount_refunded,
        "memo": invoice.memo,
        "issuedAt": iso_or_none(invoice.issued_at),
        "dueAt": iso_or_none(invoice.due_at),
        "paidAt": iso_or_none(invoice.paid_at),
        "receiptUrl": hosted_receipt_url(receipt) if receipt else None,
    }


def public_receipt_object(receipt: Receipt) -> PublicReceipt:
    document = receipt_document(receipt)
    return {
        **_document(document, receipt.mode, "void" if document.is_void else "paid"),
        "credited": document.credited,
        "invoiceNumber": document.invoice_number,
        "method": document.method,
        "paidAt": iso(document.paid_at),
    }


def public_session_object(session: CheckoutSession) -> PublicSession:
    bill = Bill(session)
    progress, payment = progress_of(bill), None
    if (attempt := progress.attempt) and progress.step in (Step.INSTRUCTIONS, Step.TRANSFER):
        payment = _payment(bill, attempt, is_transfer=progress.step == Step.TRANSFER)
    return {
        **_page(
            session.id,
            session.mode,
            bill.status,
            bill.letterhead,
            session.currency,
            session_lines(session),
            hosted_session_url(session),
        ),
        "amount": session.amount,
        "amountRefunded": session_refunded(session),
        "options": [
            {"method": option.offer.method, "channel": option.offer.channel, "label": option.offer.label}
            for option in bill.options
        ],
        "payment": payment,
        "rejectionNote": progress.merchant_note,
        "successUrl": session.success_url if session.status == SessionStatus.COMPLETED else None,
        "cancelUrl": session.cancel_url,
        "expiresAt": iso(session.expires_at),
        "completedAt": iso_or_none(session.completed_at),
    }


def _payment(bill: Bill, attempt: Attempt, *, is_transfer: bool) -> PublicPayment:
    shown = safe_instructions(attempt.instructions)
    transfer = (transfer_details(bill, attempt.method) if is_transfer else None) or TransferDetails()
    return {
        "method": attempt.method,
        "channel": attempt.channel,
        "expiresAt": iso(attempt.expires_at),
        "redirectUrl": shown.redirect_url,
        "qrString": shown.qr_string,
        "qrImageUrl": shown.qr_image_url or _image_url(transfer.qr_image),
        "bank": shown.bank,
        "accountNumber": shown.account_number,
        "billerCode": shown.biller_code,
        "bankAccounts": [
            {
                "bankName": each.bank_name,
                "accountNumber": each.account_number,
                "accountHolder": each.account_holder,
            }
            for each in transfer.accounts
        ],
        "instructions": transfer.instructions,
    }


def _document(document: BaseDocument, mode: str, status: str) -> PublicDocument:
    document = document.as_booked()
    return {
        **_page(
            document.id,
            mode,
            status,
            document.letterhead,
            document.currency,
            document.lines,
            document.public_url,
        ),
        "number": document.number,
        "discount": document.discount,
        "tax": document.added_tax,
        "includedTax": document.included_tax,
        "total": document.total,
    }


def _page(
    page_id: str,
    mode: str,
    status: str,
    letterhead: Letterhead,
    currency: str,
    lines: list[Line],
    url: str | None,
) -> PublicPage:
    merchant = letterhead.merchant
    return {
        "id": page_id,
        "mode": mode,
        "status": status,
        "merchant": {
            "name": merchant.name,
            "logoUrl": _image_url(merchant.logo),
            "accentColor": merchant.accent_color,
            "tagline": merchant.tagline,
        },
        "customerName": letterhead.customer.name if letterhead.customer else None,
        "locale": letterhead.locale,
        "currency": currency,
        "lines": [
            {
                "description": line.description,
                "quantity": line.quantity,
                "unitAmount": line.unit_amount,
                "amount": line.amount,
            }
            for line in lines
        ],
        "hostedUrl": url,
    }


def _image_url(name: str | None) -> str | None:
    return public_url(image_path(name)) if name else None
