"""What the routes that send mail share."""

from typing import Any, Literal, NotRequired

from pydantic import Field
from rest_framework.response import Response

from plugipay.api.fields import OptionalEmail
from plugipay.api.inputs import Body
from plugipay.core.errors import Conflict, MailRejected
from plugipay.core.shapes import Shape
from plugipay.mail.models import Message
from plugipay.mail.services.wait import wait_for_outcome
from plugipay.workspaces.tenancy import Tenant


class Recipient(Body):
    to: OptionalEmail = Field(None, description="By default, the customer's address.")


class MailSent(Shape):
    sent: Literal[True]
    to: str
    messageId: str
    kept: NotRequired[Literal[True]]
    """The message was kept in the mail log, and not delivered."""
    keptReason: NotRequired[str]
    """`no_mail_server`, `demo`, or `test_limit` once test mode has sent its day's mail to outsiders."""


class MailQueued(Shape):
    """After ten seconds the message was still waiting. It will be retried, so do not send it again."""

    sent: Literal[False]
    queued: Literal[True]
    to: str


def mail_outcome(tenant: Tenant, message_id: str) -> MailSent | Response:
    message = wait_for_outcome(tenant, message_id)
    if message.status == Message.Status.FAILED:
        raise MailRejected(f"The mail server did not take the message: {message.error}")
    if message.status == Message.Status.WITHDRAWN:
        refusal = "The message was not sent, because what it is about was voided while it waited."
        raise Conflict(refusal, details={"status": "void"})
    if message.status == Message.Status.QUEUED:
        return Response(MailQueued(sent=False, queued=True, to=message.to), status=202)
    sent = MailSent(sent=True, to=message.to, messageId=message.id)
    if message.status == Message.Status.KEPT:
        sent["kept"] = True
        sent["keptReason"] = message.kept_reason or Message.KeptReason.NO_MAIL_SERVER
    return sent


# The `@operation` options of an action that answers `Pending(message.id)`.
SENDS_MAIL: dict[str, Any] = {"shape": MailSent, "finish": mail_outcome, "other_responses": {202: MailQueued}}
