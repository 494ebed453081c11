"""Handing a message to the mail server."""

import smtplib
from contextlib import suppress
from email.utils import formataddr

from django.core.mail import EmailMultiAlternatives, get_connection
from django.utils.encoding import force_bytes

from plugipay.documents.data import DOCUMENT
from plugipay.documents.downloads import PDF
from plugipay.documents.pdf_store import pdf_for
from plugipay.mail.models import Message


def transmit(message: Message) -> None:
    email = _compose(message)
    connection = get_connection()
    try:
        connection.open()
        connection.send_messages([email])
    finally:
        # Once the server has taken the message, a failed goodbye must not cause a second copy.
        with suppress(OSError):
            connection.close()


def describe_failure(error: Exception) -> tuple[str, bool]:
    """What went wrong, in the server's words where it gave any, and whether it calls that permanent."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, reply = next(iter(error.recipients.values()))
    elif isinstance(error, smtplib.SMTPResponseException):
        code, reply = error.smtp_code, force_bytes(error.smtp_error)
    else:
        return f"{type(error).__name__}: {error}", False
    # A refused login is ours to fix, and the mail should go once it is.
    permanent = code >= 500 and not isinstance(error, smtplib.SMTPAuthenticationError)
    return f"{code} {_header_text(reply.decode(errors='replace'))}", permanent


def _compose(message: Message) -> EmailMultiAlternatives:
    domain = message.from_address.rpartition("@")[2].encode("idna").decode()
    sender = f"{message.from_address.rpartition('@')[0]}@{domain}"
    email = EmailMultiAlternatives(
        subject=_header_text(message.subject),
        body=message.text,
        from_email=sender,
        to=[message.to],
        reply_to=[message.reply_to] if message.reply_to else None,
        headers={
            "From": formataddr((_header_text(message.from_name), sender)),
            # The same on every attempt, so that a mailbox can drop a repeat.
            "Message-ID": f"<{message.id}@{domain}>",
        },
    )
    email.attach_alternative(message.html, "text/html")
    if message.attachment:
        document = DOCUMENT.validate_python(message.attachment)
        email.attach(f"{document.number}.pdf", pdf_for(document), PDF)
    return email


def _header_text(text: str) -> str:
    """One line, with no control character and nothing that a mail client would decode."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(printable.replace("=?", "= ?").split())
