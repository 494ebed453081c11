"""How an adapter is set up."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from payments.adapters.protocol import Channel, Offer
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


class ChannelSettings(AdapterSettings):
    """For a provider at which each channel must be activated."""

    all_channels: ClassVar[Sequence[Channel]]
    # These stay as they were if they are left out.
    kept: ClassVar[tuple[str, ...]] = ("channels",)

    channels: list[str] | None = None

    def replacing(self, earlier: "ChannelSettings") -> "ChannelSettings":
        left_out = set(self.kept) - self.model_fields_set
        return self.model_copy(update={name: getattr(earlier, name) for name in left_out})

    def chosen_channels(self) -> list[Channel]:
        return [each for each in self.all_channels if self.channels is None or each.code in self.channels]

    def offers(self, amount: int, currency: str) -> list[Offer]:
        able = [each for each in self.chosen_channels() if each.takes(amount, currency)]
        return list(dict.fromkeys(each.offer for each in able))


def some_of(channels: Sequence[Channel]) -> Any:
    """The type of a provider's `channels`."""
    code: Any = Literal[tuple(each.code for each in channels)]
    return Annotated[
        Annotated[list[code], Field(min_length=1, max_length=len(channels))] | None,
        Field(description="The channels to offer; null offers all. Left out, they stay as they were."),
    ]
