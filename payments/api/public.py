"""The hosted pages as JSON. Their links are the permission, so these show no more than the pages do."""

from typing import Annotated

from pydantic import Field, InstanceOf, StrictBool
from pydantic.json_schema import SkipJsonSchema

from payments.adapters.registry import MANUAL
from payments.api.session_receipts import receipt_of
from payments.api.sessions import Method
from payments.bill import Bill, public_invoice, public_session
from payments.proofs import MAX_UPLOAD_BYTES
from payments.public_shapes import (
    PublicInvoice,
    PublicReceipt,
    PublicSession,
    public_invoice_object,
    public_receipt_object,
    public_session_object,
)
from payments.services.pay_bill import say_paid, start_paying
from payments.services.provider_calls import PROVIDER_ERROR
from payments.transfers import manual_methods
from plugipay.api.endpoints import Call, Router
from plugipay.api.fields import Paragraph, Text
from plugipay.api.inputs import Body
from plugipay.api.payload import UploadedFile
from plugipay.core.errors import InvalidInput, NotFound, ProviderError
from receipts.models import Receipt

router = Router("Public checkout", resource=None, opens_links=True)

SESSION = "/public/checkout/sessions/{session_id}"


class Charge(Body):
    method: Method
    channel: Annotated[str, Text(30)] = Field(
        "", description="One of the session's `options`, such as a bank."
    )
    save: StrictBool = Field(False, description="The customer agreed to have their card saved.")


class Claim(Body):
    proof_url: Paragraph = Field(None, description="Refused: upload the file itself at `proof-image`.")


class ProofUpload(Body):
    file: SkipJsonSchema[InstanceOf[UploadedFile] | None] = None


@router.route("GET", "/public/checkout/invoices/{invoice_id}")
def invoice(call: Call, invoice_id: str) -> PublicInvoice:
    """Read an invoice as its customer sees it."""
    return public_invoice_object(public_invoice(invoice_id))


@router.route("GET", "/public/checkout/receipts/{receipt_id}")
def receipt(call: Call, receipt_id: str) -> PublicReceipt:
    """Read a receipt as its customer sees it."""
    found = Receipt.unscoped.filter(pk=receipt_id).first()
    if found is None:
        raise NotFound("There is no such receipt.")
    return public_receipt_object(found)


@router.route("GET", SESSION)
def session(call: Call, session_id: str) -> PublicSession:
    """Read a checkout session as its customer sees it."""
    return public_session_object(public_session(session_id))


@router.route("POST", f"{SESSION}/charge")
def charge(call: Call, session_id: str, body: Charge) -> PublicSession:
    """Start paying by one method.

    `payment` says what the customer does next. Asking again gives the same one while it is open.
    """
    attempt = start_paying(Bill(public_session(session_id)), body.method, body.channel, save=body.save)
    if attempt.failure_code == PROVIDER_ERROR:
        raise ProviderError(
            "The payment provider could not start this payment. Try again, or another method."
        )
    return session(call, session_id)


@router.route("POST", f"{SESSION}/buyer-claim")
def buyer_claim(call: Call, session_id: str, body: Claim) -> PublicSession:
    """Say that a manual transfer was made.

    The session waits in `pending_review` for the merchant.
    """
    if body.proof_url:
        raise InvalidInput(
            "proofUrl: Upload the file at `proof-image`, and leave this out.", field="proofUrl"
        )
    _claim(session_id, None)
    return session(call, session_id)


@router.route("POST", f"{SESSION}/proof-image", takes_files=True, max_body_bytes=MAX_UPLOAD_BYTES)
def proof_image(call: Call, session_id: str, body: ProofUpload) -> PublicSession:
    """Upload proof of a manual transfer.

    A PNG, JPEG, WebP or PDF of up to 4 MB, as the multipart field `file`. Only the merchant can see it.
    It also says that the transfer was made, and replaces any earlier proof.
    """
    if body.file is None:
        raise InvalidInput("file: Send the proof as the multipart field `file`.", field="file")
    _claim(session_id, body.file.content)
    return session(call, session_id)


@router.route("GET", f"{SESSION}/receipt")
def session_receipt(call: Call, session_id: str) -> PublicReceipt:
    """Read a completed session's receipt as its customer sees it."""
    return public_receipt_object(receipt_of(public_session(session_id)))


def _claim(session_id: str, proof: bytes | None) -> None:
    bill = Bill(public_session(session_id))
    chosen = bill.attempts.filter(adapter=MANUAL).first()
    method = (
        chosen.method
        if chosen
        else max(manual_methods(bill), key="bank_transfer".__eq__, default="bank_transfer")
    )
    say_paid(bill, method, amount=bill.amount, proof=proof)
