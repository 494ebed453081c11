"""The hosted pages as JSON. Their links are the permission, so these show no more than the pages do."""

from typing import Annotated

from pydantic import Field, InstanceOf, StrictBool
from pydantic.json_schema import SkipJsonSchema
from rest_framework.decorators import action
from rest_framework.response import Response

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
from plugipay.api.fields import Paragraph, Text
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.parsers import UPLOAD_PARSERS
from plugipay.api.payload import UploadedFile
from plugipay.api.request import ApiRequest
from plugipay.api.views import PublicViewSet
from plugipay.core.errors import InvalidInput, NotFound, ProviderError
from receipts.models import Receipt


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


class PublicInvoiceViewSet(PublicViewSet):
    tag = "Public checkout"
    opens_link = True
    lookup_url_kwarg = "invoice_id"

    @operation(PublicInvoice)
    def retrieve(self, request: ApiRequest, invoice_id: str) -> Response:
        """Read an invoice as its customer sees it."""
        return Response(public_invoice_object(public_invoice(invoice_id)))


class PublicReceiptViewSet(PublicViewSet):
    tag = "Public checkout"
    opens_link = True
    lookup_url_kwarg = "receipt_id"

    @operation(PublicReceipt)
    def retrieve(self, request: ApiRequest, receipt_id: str) -> Response:
        """Read a receipt as its customer sees it."""
        found = Receipt.unscoped.filter(pk=receipt_id).first()
        if found is None:
            raise NotFound("There is no such receipt.")
        return Response(public_receipt_object(found))


class PublicSessionViewSet(PublicViewSet):
    tag = "Public checkout"
    opens_link = True
    lookup_url_kwarg = "session_id"

    @operation(PublicSession)
    def retrieve(self, request: ApiRequest, session_id: str) -> Response:
        """Read a checkout session as its customer sees it."""
        return Response(public_session_object(public_session(session_id)))

    @action(detail=True, methods=["post"])
    @operation(PublicSession)
    def charge(self, request: ApiRequest, session_id: str, body: Charge) -> Response:
        """Start paying by one method.

        `payment` says what the customer does next. Asking again gives the same one while it is open.
        """
        attempt = start_paying(Bill(public_session(session_id)), body.method, body.channel, save=body.save)
        if attempt.failure_code == PROVIDER_ERROR:
            raise ProviderError(
                "The payment provider could not start this payment. Try again, or another method."
            )
        return Response(public_session_object(public_session(session_id)))

    @action(detail=True, methods=["post"], url_path="buyer-claim")
    @operation(PublicSession)
    def buyer_claim(self, request: ApiRequest, session_id: str, body: Claim) -> Response:
        """Say that a manual transfer was made.

        The session waits in `pending_review` for the merchant.
        """
        if body.proof_url:
            raise InvalidInput(
                "proofUrl: Upload the file at `proof-image`, and leave this out.", field="proofUrl"
            )
        _claim(session_id, None)
        return Response(public_session_object(public_session(session_id)))

    @action(
        detail=True,
        methods=["post"],
        url_path="proof-image",
        parser_classes=UPLOAD_PARSERS,
        max_body_bytes=MAX_UPLOAD_BYTES,
    )
    @operation(PublicSession)
    def proof_image(self, request: ApiRequest, session_id: str, body: ProofUpload) -> Response:
        """Upload proof of a manual transfer.

        A PNG, JPEG, WebP or PDF of up to 4 MB, as the multipart field `file`. Only the merchant can see it.
        It also says that the transfer was made, and replaces any earlier proof.
        """
        if body.file is None:
            raise InvalidInput("file: Send the proof as the multipart field `file`.", field="file")
        _claim(session_id, body.file.content)
        return Response(public_session_object(public_session(session_id)))

    @action(detail=True)
    @operation(PublicReceipt)
    def receipt(self, request: ApiRequest, session_id: str) -> Response:
        """Read a completed session's receipt as its customer sees it."""
        return Response(public_receipt_object(receipt_of(public_session(session_id))))


def _claim(session_id: str, proof: bytes | None) -> None:
    bill = Bill(public_session(session_id))
    chosen = bill.attempts.filter(adapter=MANUAL).first()
    method = (
        chosen.method
        if chosen
        else max(manual_methods(bill), key="bank_transfer".__eq__, default="bank_transfer")
    )
    say_paid(bill, method, amount=bill.amount, proof=proof)
