from collections.abc import Collection, Mapping

from django.utils.translation import gettext as _

from plugipay.core.errors import InvalidInput

MAX_KEYS = 50
MAX_KEY_LENGTH = 40
MAX_VALUE_LENGTH = 500


def merge_metadata(
    current: Mapping[str, str] | None, added: Mapping[str, str] | None, *, uncounted: Collection[str] = ()
) -> dict[str, str]:
    merged = {**(current or {}), **(added or {})}
    if len(merged.keys() - uncounted) > MAX_KEYS:
        message = _("Metadata holds at most %(limit)s keys.") % {"limit": MAX_KEYS}
        raise InvalidInput(message, field="metadata")
    return merged
