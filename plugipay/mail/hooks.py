from plugipay.core.hooks import Hook
from plugipay.mail.models import Message

# The mail server took the message or, without one, it was kept.
message_accepted: Hook[[Message], None] = Hook()
