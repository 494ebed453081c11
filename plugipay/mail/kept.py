"""Why a message is kept in the mail log, and not delivered."""

from django.conf import settings
from django.utils.translation import gettext as _

from plugipay.mail.allowance import is_beyond_allowance
from plugipay.mail.models import Message

Reason = Message.KeptReason
# Mail that is made up, and that nobody can have delivered.
ALWAYS_KEPT = (Reason.TEST_CLOCK, Reason.DEMO)


def expected_kept_reason(message: Message) -> str | None:
    """For telling someone what will become of a message that a worker has yet to take."""
    if message.kept_reason:
        return message.kept_reason
    if not settings.MAIL_IS_DELIVERED:
        return Reason.NO_MAIL_SERVER
    return Reason.TEST_LIMIT if is_beyond_allowance(message) else None


def explain_kept(reason: str) -> str:
    if reason == Reason.TEST_CLOCK:
        return _("Email from a test clock is kept in the mail log, not delivered.")
    if reason == Reason.DEMO:
        return _("Email for the demo's customers is kept in the mail log, not delivered.")
    if reason == Reason.TEST_LIMIT:
        return _(
            "Test mode delivers %(limit)s emails a day to people outside your team. "
            "The rest are kept in the mail log, not delivered."
        ) % {"limit": settings.TEST_MAIL_LIMIT}
    return _("No mail server is set up, so email is kept in the mail log, not delivered.")
