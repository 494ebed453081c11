"""For receivers of `before_delivery`: bringing a locked message up to date."""

from plugipay.documents.data import Document
from plugipay.documents.rendering.email import EmailContent, render_email
from plugipay.mail.models import Message


def revise_message(message: Message, content: EmailContent, attachment: Document | None) -> None:
    message.subject, message.text, message.html = content
    message.attachment = attachment.model_dump(mode="json") if attachment else None
    message.save(update_fields=["subject", "text", "html", "attachment"])


def follow_document(message: Message, document: Document) -> None:
    """Write a document's email again, if the document no longer prints what is attached."""
    if document.model_dump(mode="json") != message.attachment:
        revise_message(message, render_email(document), document)
