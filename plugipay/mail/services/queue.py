from email.utils import parseaddr

from django.conf import settings

from plugipay.core import times
from plugipay.core.ids import new_id
from plugipay.documents.data import Document
from plugipay.documents.rendering.email import EmailContent, render_email
from plugipay.mail.hooks import reasons_to_keep
from plugipay.mail.models import Message
from plugipay.mail.sender_domain import is_verified
from plugipay.mail.services.deliver import deliver_message
from plugipay.workspaces.tenancy import Actor, Tenant


def queue_message(
    tenant: Tenant,
    content: EmailContent,
    *,
    to: str,
    source_type: str,
    source_id: str,
    actor: Actor,
    attachment: Document | None = None,
    awaited: bool = False,
) -> Message:
    """Add mail to the caller's transaction. It retries with backoff, unless the caller awaits its outcome."""
    workspace = tenant.workspace
    # A test key must not choose whom the verified domain's mail is from.
    own_address = (
        workspace.email if is_verified(workspace) and workspace.email == workspace.shared.email else None
    )
    message = Message.new(
        tenant,
        id=new_id("msg"),
        source_type=source_type,
        source_id=source_id,
        actor=str(actor),
        to=to,
        from_name=workspace.name,
        from_address=own_address or parseaddr(settings.DEFAULT_FROM_EMAIL)[1],
        reply_to=None if own_address else workspace.email,
        subject=content.subject,
        text=content.text,
        html=content.html,
        attachment=attachment.model_dump(mode="json") if attachment else None,
        retries=not awaited,
        created_at=times.now(),
    )
    if tenant.is_test:
        message.kept_reason = next(filter(None, reasons_to_keep(message)), "")
    message.save(force_insert=True)
    deliver_message.enqueue(message.id, is_test=message.is_test)
    return message


def queue_document(
    tenant: Tenant, document: Document, *, to: str, actor: Actor, awaited: bool = False
) -> Message:
    return queue_message(
        tenant,
        render_email(document),
        to=to,
        source_type=document.kind,
        source_id=document.id,
        actor=actor,
        attachment=document,
        awaited=awaited,
    )
