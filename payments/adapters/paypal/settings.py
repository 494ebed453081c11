from typing import Annotated, Literal

from django.utils.translation import gettext as _
from pydantic import Field

from payments.adapters.base import AdapterSettings
from plugipay.api.fields import BlankAsNull, LineOfText, Text
from plugipay.core.errors import InvalidInput


class PayPalSettings(AdapterSettings):
    secrets = ("secret",)

    client_id: Annotated[str, Text(255, required=True)]
    secret: Annotated[str, Text(255, required=True)]
    mode: Annotated[Literal["sandbox", "live"] | None, BlankAsNull] = Field(
        None, description="Follows the key's mode: `sandbox` in test mode, `live` in live mode."
    )
    webhook_id: LineOfText = Field(
        None, description="Without it PayPal's callbacks are ignored, and payments are found by asking."
    )

    def replacing(self, earlier: "PayPalSettings") -> "PayPalSettings":
        if "webhook_id" in self.model_fields_set or earlier.client_id != self.client_id:
            return self
        return self.model_copy(update={"webhook_id": earlier.webhook_id})

    def for_mode(self, *, is_test: bool) -> "PayPalSettings":
        mode = "sandbox" if is_test else "live"
        if self.mode not in (None, mode):
            raise InvalidInput(
                _("Test mode uses the PayPal sandbox, and live mode uses live PayPal."), field="mode"
            )
        if self.webhook_id and not (self.webhook_id.isascii() and self.webhook_id.isalnum()):
            raise InvalidInput(
                _("Enter the webhook's ID, which has only letters and digits."), field="webhookId"
            )
        return self.model_copy(update={"mode": mode})
