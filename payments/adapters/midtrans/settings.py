from typing import Annotated, Literal

from django.utils.translation import gettext as _
from pydantic import Field

from payments.adapters.base import ChannelSettings, some_of
from payments.adapters.midtrans.channels import CHANNELS
from plugipay.api.fields import BlankAsNull, LineOfText, Text
from plugipay.core.errors import InvalidInput


class MidtransSettings(ChannelSettings):
    secrets = ("server_key",)
    all_channels = CHANNELS

    server_key: Annotated[str, Text(255, required=True)]
    client_key: LineOfText = None
    merchant_id: LineOfText = None
    env: Annotated[Literal["sandbox", "production"] | None, BlankAsNull] = Field(
        None, description="Follows the mode: `sandbox` in test mode, `production` in live mode."
    )
    channels: some_of(CHANNELS) = None  # type: ignore[valid-type]

    def for_mode(self, *, is_test: bool) -> "MidtransSettings":
        env = "sandbox" if is_test else "production"
        if self.env not in (None, env):
            raise InvalidInput(
                _("Test mode uses the Midtrans sandbox, and live mode uses production."), field="env"
            )
        if "mid-client-" in self.server_key.lower():
            raise InvalidInput(_("This is the client key. Enter the server key."), field="serverKey")
        # The reverse proves nothing: a sandbox key need not have this prefix.
        if not is_test and self.server_key.startswith("SB-"):
            raise InvalidInput(
                _("This is a sandbox key. Live mode needs your production server key."), field="serverKey"
            )
        return self.model_copy(update={"env": env})
