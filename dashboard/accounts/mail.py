"""Invitations and password resets. Each is composed as it is sent, so no log ever holds its link."""

from email.utils import parseaddr

from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from dashboard.accounts.roles import ROLE_MEANINGS
from plugipay.core import times
from plugipay.core.encryption import decrypt
from plugipay.core.ids import new_id
from plugipay.core.links import public_url
from plugipay.core.outbox.jobs import Queue, job
from plugipay.documents.data import Merchant
from plugipay.documents.rendering.email import Button, compose_email
from plugipay.mail import smtp
from plugipay.mail.models import Message
from plugipay.workspaces.models import Invitation, User

SENDER = "Plugipay"


def invitation_url(encrypted_token: str) -> str:
    return public_url(reverse("account_invitation", args=[decrypt(encrypted_token)]))


def queue_invitation(invitation: Invitation) -> None:
    if settings.MAIL_IS_DELIVERED:
        mail_invitation.enqueue(invitation.id)


def queue_password_reset(email: str) -> None:
    user = User.objects.filter(email=email.lower(), is_active=True).first()
    if user and settings.MAIL_IS_DELIVERED:
        mail_password_reset.enqueue(f"{user.pk}:{translation.get_language()}")


@job("accounts.invitation", Queue.MAIL)
def mail_invitation(invitation_id: str) -> None:
    invitation = Invitation.objects.filter(pk=invitation_id, mailed_at=None).first()
    if invitation is None or invitation.is_expired:
        return
    same_link = Invitation.objects.filter(token_digest=invitation.token_digest)
    try:
        _send_invitation(invitation)
    except OSError as error:
        reason, is_permanent = smtp.describe_failure(error)
        same_link.update(mail_error=reason[:1000])
        if not is_permanent:
            raise
    else:
        same_link.update(mailed_at=times.now(), mail_error="")


@job("accounts.password_reset", Queue.MAIL)
def mail_password_reset(user_and_language: str) -> None:
    user_id, language = user_and_language.split(":")
    user = User.objects.get(pk=user_id)
    key = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    url = public_url(reverse("account_reset_password_from_key", kwargs=key))
    with translation.override(user.locale or language):
        _send(
            user.email,
            _("Reset your Plugipay password"),
            [_("Someone asked to reset the password of %(email)s.") % {"email": user.email}],
            Button(_("Choose a new password"), url),
            _("The link works once, for two hours. If you did not ask for it, ignore this email."),
        )


def _send_invitation(invitation: Invitation) -> None:
    inviter, workspace = invitation.invited_by, invitation.workspace
    reader = User.objects.filter(email=invitation.email).first()
    with translation.override((reader and reader.locale) or inviter.locale or workspace.locale):
        names = {"inviter": inviter.email, "workspace": workspace.name}
        _send(
            invitation.email,
            _("Join %(workspace)s on Plugipay") % names,
            [
                _("%(inviter)s invited you to %(workspace)s.") % names,
                f"{invitation.get_role_display()}: {ROLE_MEANINGS[invitation.role]}",
            ],
            Button(_("Accept invitation"), invitation_url(invitation.encrypted_token)),
            _("The link works once, for seven days. If you did not expect it, ignore this email."),
        )


def _send(to: str, subject: str, paragraphs: list[str], button: Button, footnote: str) -> None:
    content = compose_email(
        merchant=Merchant(name=SENDER),
        locale=translation.get_language(),
        subject=subject,
        heading=subject,
        paragraphs=paragraphs,
        button=button,
        footnotes=[footnote],
    )
    address = parseaddr(settings.DEFAULT_FROM_EMAIL)[1]
    # Never saved: a saved message belongs to a workspace, whose members can read it.
    smtp.transmit(
        Message(id=new_id("msg"), to=to, from_name=SENDER, from_address=address, **content._asdict())
    )
