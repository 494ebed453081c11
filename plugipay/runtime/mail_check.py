"""Why mail would not reach customers, as far as the settings alone can tell."""

import re
from email.utils import parseaddr

from django.conf import settings

# It ends in a name, as an IP address and a bare host do not.
MAIL_DOMAIN = re.compile(r".+@.+\.(?!local$|localhost$)[^\W\d][\w-]+", re.IGNORECASE)


def mail_warning() -> str | None:
    if not settings.MAIL_IS_DELIVERED:
        return "Mail is kept and not delivered, since EMAIL_URL is not set."
    if not MAIL_DOMAIN.fullmatch(parseaddr(settings.DEFAULT_FROM_EMAIL)[1]):
        return (
            f"Mail is sent from {settings.DEFAULT_FROM_EMAIL}, which most mail servers refuse. "
            "Set PLUGIPAY_FROM_EMAIL to an address at your own domain."
        )
    return None
