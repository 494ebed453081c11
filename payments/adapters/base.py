"""How an adapter is set up."""

from collections.abc import Mapping
from typing import Any, ClassVar

from plugipay.api.inputs import Body


class AdapterSettings(Body):
    """An adapter's configuration, as `PUT /adapters/<kind>` takes it. It is stored encrypted."""

    # Never shown again. The first is the one whose last four characters identify the connection.
    secrets: ClassVar[tuple[str, ...]] = ()

    def for_mode(self, *, is_test: bool) -> "AdapterSettings":
        """Fill in what follows from the mode, and refuse credentials that belong to the other one."""
        return self

    def replacing(self, earlier: Any) -> "AdapterSettings":
        """Keep what the SDKs cannot send, and would otherwise erase."""
        return self

    def public(self) -> Mapping[str, Any]:
        return self.model_dump(by_alias=True, exclude=set(self.secrets))
