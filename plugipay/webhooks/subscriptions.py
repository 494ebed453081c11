"""Which events an endpoint has asked for: exact types, prefixes ending in `*`, or everything."""

from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from plugipay.core.errors import InvalidInput
from plugipay.webhooks.event_types import SHORT_NAMES, EventType
from plugipay.webhooks.hooks import alias_types

EVERYTHING = "*"
OWN_PREFIX = "plugipay."


def all_alias_types() -> list[str]:
    return sorted(_own_types())


def own_type(name: str) -> str:
    """The type under which the events of this name are stored."""
    return _own_types().get(name, name)


def _own_types() -> dict[str, str]:
    connected = {alias: own for aliases in alias_types() for alias, own in aliases.items()}
    return {short: own for own, short in SHORT_NAMES.items()} | connected


def matches(pattern: str, event_type: str) -> bool:
    if not pattern.endswith("*"):
        return pattern == event_type
    prefix = pattern.removesuffix("*")
    # An alias must be asked for as far as its first dot, or `*` would get the same news twice.
    return event_type.startswith(prefix) and (event_type.startswith(OWN_PREFIX) or "." in prefix)


def wants(patterns: Iterable[str], event_type: str) -> bool:
    return any(matches(pattern, event_type) for pattern in patterns)


def checked_patterns(patterns: Sequence[str] | None) -> list[str]:
    """A pattern that matches nothing is refused: a misspelt type would otherwise just never arrive."""
    known = [*EventType, *all_alias_types()]
    for position, pattern in enumerate(patterns or ()):
        if not any(matches(pattern, event_type) for event_type in known):
            message = _("No event type matches “%(pattern)s”. GET /v1/events/types lists them.")
            raise InvalidInput(message % {"pattern": pattern}, field=f"events[{position}]")
    return list(dict.fromkeys(patterns or [EVERYTHING]))
