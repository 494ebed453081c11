from collections.abc import Mapping, Sequence
from typing import Any

from plugipay.core.hooks import Hook
from plugipay.webhooks.models import Endpoint, Event

# An alias is an event under another product's name and in its shape, such as Storlaunch's `invoice.paid`.
# `alias_types` gives each with the type of ours that it follows.
alias_types: Hook[[], Mapping[str, str]] = Hook()
event_aliases: Hook[[Event], Sequence[tuple[str, Mapping[str, Any]]]] = Hook()

endpoint_switched_off: Hook[[Endpoint], None] = Hook()
