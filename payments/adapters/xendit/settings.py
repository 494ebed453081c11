from typing import Annotated, ClassVar

from django.utils.translation import gettext as _
from pydantic import Field, StrictBool

from payments.adapters.base import ChannelSettings, some_of
from payments.adapters.xendit.channels import CHANNELS
from plugipay.api.fields import Text
from plugipay.core.errors import InvalidInput


class XenditSettings(ChannelSettings):
    secrets: ClassVar[tuple[str, ...]] = ("secret_key", "callback_token")
    all_channels = CHANNELS
    kept = ("channels", "skip_three_ds")

    secret_key: Annotated[str, Text(255, required=True)]
    callback_token: Annotated[str, Text(255)] | None = Field(
        None, description="Without it callbacks are ignored, and payments are found by polling."
    )
    channels: some_of(CHANNELS) = None  # type: ignore[valid-type]
    skip_three_ds: StrictBool | None = Field(
        None,
        description="Charge saved cards without 3-D Secure, which needs Optional 3DS at Xendit. "
        "Left out, it stays as it was.",
    )

    def for_mode(self, *, is_test: bool) -> "XenditSettings":
        """Xendit has one address for both modes: only the key decides whether the money is real."""
        if self.secret_key.startswith("xnd_public_"):
            problem = _("This is Xendit's public key. Enter a secret key.")
        elif is_test and self.secret_key.startswith("xnd_production_"):
            problem = _("This Xendit key moves real money. In test mode, use an xnd_development_ key.")
        elif not is_test and self.secret_key.startswith("xnd_development_"):
            problem = _("This is a Xendit test key. In live mode, use an xnd_production_ key.")
        else:
            return self
        raise InvalidInput(problem, field="secretKey")
