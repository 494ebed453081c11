"""Bank transfers and a static QRIS code. The merchant, not a provider, says whether the money came."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from django.utils.translation import gettext as _
from pydantic import Field

from payments.adapters.base import AdapterSettings
from payments.adapters.protocol import (
    ForgedCallback,
    Notice,
    Offer,
    Order,
    ProviderRefused,
    RefundOrder,
    RefundReport,
    Report,
    State,
)
from plugipay.api.fields import Currency, Paragraph, Text
from plugipay.api.inputs import Body
from plugipay.documents.images import image_path, uploaded_image_name

QRIS_LIMIT = 10_000_000


class BankAccount(Body):
    bank_name: Annotated[str, Text(100, required=True)]
    account_number: Annotated[str, Text(50, required=True)]
    account_holder: Annotated[str, Text(255, required=True)]
    currency: Currency = Field("IDR", description="It is offered for payments in this currency.")


class ManualSettings(AdapterSettings):
    bank_accounts: Annotated[list[BankAccount], Field(max_length=10)] = []
    static_qr_image_url: Paragraph = Field(None, description="The `url` of an uploaded image.")
    instructions: Paragraph = None

    def for_mode(self, *, is_test: bool) -> "ManualSettings":
        if not self.static_qr_image_url:
            return self
        name = uploaded_image_name(self.static_qr_image_url, field="staticQrImageUrl")
        return self.model_copy(update={"static_qr_image_url": image_path(name)})

    def accounts_for(self, currency: str) -> list[BankAccount]:
        return [account for account in self.bank_accounts if account.currency == currency]

    def qr_image_for(self, amount: int, currency: str) -> str | None:
        """The uploaded image's name, if QRIS can take this payment."""
        usable = self.static_qr_image_url and currency == "IDR" and amount <= QRIS_LIMIT
        return str(self.static_qr_image_url).rpartition("/")[2] if usable else None


class Manual:
    def __init__(self, settings: ManualSettings) -> None:
        self.settings = settings

    def offers(self, amount: int, currency: str) -> Sequence[Offer]:
        available = {
            "bank_transfer": self.settings.accounts_for(currency),
            "qris": self.settings.qr_image_for(amount, currency),
        }
        return [Offer(method) for method, details in available.items() if details]

    def start(self, order: Order) -> Report:
        return Report(state=State.PENDING)

    def look_up(self, order: Order, hint: Mapping[str, Any]) -> Report:
        return Report(state=State.PENDING)

    def charge_saved(self, order: Order, token: str) -> Report:
        raise ProviderRefused("not_supported", "A bank transfer cannot be saved.")

    def cancel(self, order: Order) -> None:
        """There is nothing to stop."""

    def refund_obstacle(self, order: Order, payment_method: str | None, *, partial: bool) -> str | None:
        return _("This money did not come through a provider.")

    def refund(self, refund: RefundOrder) -> RefundReport:
        raise ProviderRefused("not_supported", "A bank transfer is refunded by hand.")

    def look_up_refund(self, refund: RefundOrder, hint: Mapping[str, Any]) -> RefundReport:
        return RefundReport(state=State.NOT_FOUND)

    def read_callback(self, headers: Mapping[str, str], body: bytes) -> Notice:
        raise ForgedCallback

    def test_connection(self) -> None:
        """There is nothing to connect to."""
