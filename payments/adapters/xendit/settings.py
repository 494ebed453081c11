from typing import Annotated, ClassVar

from django.utils.translation import gettext as _
from pydantic import Field

from payments.adapters.base import AdapterSettings
from plugipay.api.fields import Text
from plugipay.core.errors import InvalidInput


class XenditSettings(AdapterSettings):
    secrets: ClassVar[tuple[str, ...]] = ("secret_key", "callback_token")

    secret_key: Annotated[str, Text(255, required=True)]
    callback_token: Annotated[str, Text(255)] | None = Field(
        None, description="Without it callbacks are ignored, and payments are found by polling."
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
