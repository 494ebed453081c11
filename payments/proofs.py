"""Proof of a manual transfer. Only the merchant ever sees it."""

import secrets

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from payments.models import Attempt
from plugipay.core.errors import InvalidInput, TooLarge
from plugipay.documents import images
from plugipay.http.public_pages import keep_url_private

MAX_PROOF_BYTES = 4 * 2**20
# With room for the form around it.
MAX_UPLOAD_BYTES = MAX_PROOF_BYTES + 2**16
CONTENT_TYPES = {**images.CONTENT_TYPES, "pdf": "application/pdf"}


def too_large() -> TooLarge:
    return TooLarge(_("That file is larger than 4 MB. Send a screenshot or a smaller file."), field="file")


def store_proof(content: bytes) -> str:
    """Returns its name in storage. The type is read from the bytes, whatever the file was called."""
    if len(content) > MAX_PROOF_BYTES:
        raise too_large()
    if b"%PDF-" in content[:1024]:
        if b"%%EOF" not in content:
            raise InvalidInput(_("This PDF is incomplete. Download it again."), field="file")
        extension = "pdf"
    else:
        try:
            image = images.clean_image(content)
        except InvalidInput as refusal:
            advice = _("Send a screenshot or a PDF of the transfer.")
            raise InvalidInput(f"{refusal.message} {advice}", field="file") from None
        content, extension = image.content, image.extension
    return default_storage.save(f"proofs/{secrets.token_hex(24)}.{extension}", ContentFile(content))


def discard_proof(name: str) -> None:
    default_storage.delete(name)


def proof_response(attempt: Attempt) -> HttpResponse:
    """The caller checks who is asking. A PDF is a stranger's file, so it is downloaded, never shown."""
    if not attempt.proof or not default_storage.exists(attempt.proof):
        raise Http404
    extension = attempt.proof.rpartition(".")[2]
    headers = {
        "Content-Disposition": content_disposition_header(extension == "pdf", f"proof.{extension}"),
        "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; sandbox",
    }
    with default_storage.open(attempt.proof) as file:
        return keep_url_private(HttpResponse(file.read(), CONTENT_TYPES[extension], headers=headers))
