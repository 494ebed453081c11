from dataclasses import dataclass
from datetime import datetime

from plugipay.core.hooks import Hook
from plugipay.mail.models import Message


@dataclass(frozen=True)
class Hold:
    """Keeps a message back until a moment or, without one, for good."""

    until: datetime | None = None


# Before each attempt, with the message locked. A receiver may also bring its content up to date.
before_delivery: Hook[[Message], Hold | None] = Hook()

# The mail server took the message or, without one, it was kept.
message_accepted: Hook[[Message], None] = Hook()
