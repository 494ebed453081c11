from dataclasses import dataclass
from datetime import datetime

from plugipay.core.hooks import Hook
from plugipay.mail.models import Message


@dataclass(frozen=True)
class Hold:
    """Keeps a message back until a moment or, without one, for good."""

    until: datetime | None = None


# Asked about test mode's mail as it is queued: the `KeptReason`, if it must never be delivered.
reasons_to_keep: Hook[[Message], str | None] = Hook()

# Before each attempt, with the message locked. A receiver may also bring its content up to date.
before_delivery: Hook[[Message], Hold | None] = Hook()

# The mail server took the message, or it was kept.
message_accepted: Hook[[Message], None] = Hook()
