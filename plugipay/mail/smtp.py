"""Handing a message to the mail server."""

import re
import smtplib
from contextlib import suppress
from email.utils import formataddr

from django.core.mail import EmailMultiAlternatives, get_connection
from django.utils.encoding import force_bytes

from plugipay.documents.data import DOCUMENT
from plugipay.documents.downloads import PDF
from plugipay.documents.pdf_store import pdf_for
from plugipay.mail.models import Message

# They ask for TLS or a login, or refuse ours. That is the operator's to fix, and the mail goes once it is.
SET_UP_WRONGLY = (530, 534, 535, 538)
# A limit on sending, or a full mailbox. Servers give these a permanent code, but they pass.
OVER_QUOTA = re.compile(
    r"^5\.(2\.2|4\.5)\b|\bquota\b(?!@)|throttl|too many (e?mails|messages|connections|requests)"
    r"|mailbox (is )?full|(rate|send(ing)?|daily|hourly|monthly|relay)[ -]?limit"
    r"|per (hour|day)|credits? exceeded",
    re.IGNORECASE,
)
# These come before the message is named, so they say nothing about it.
BEFORE_ANY_MESSAGE = (smtplib.SMTPConnectError, smtplib.SMTPHeloError, smtplib.SMTPAuthenticationError)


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
    """What went wrong, in the server's words where it gave any, and whether it is permanent."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, reply = next(iter(error.recipients.values()))
    elif isinstance(error, smtplib.SMTPResponseException):
        code, reply = error.smtp_code, force_bytes(error.smtp_error)
    else:
        return f"{type(error).__name__}: {error}", False
    words = _header_text(reply.decode(errors="replace"))
    passes = code in SET_UP_WRONGLY or isinstance(error, BEFORE_ANY_MESSAGE) or OVER_QUOTA.search(words)
    return f"{code} {words}", code >= 500 and not passes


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
            # Asks out-of-office replies to stay away (RFC 3834).
            "Auto-Submitted": "auto-generated",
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
