"""What each payment provider asks for, and where its own dashboard keeps it."""

from dataclasses import dataclass

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _


@dataclass(frozen=True)
class Provider:
    takes: Promise
    # By settings field: the provider's own name for it, and where to find it.
    keys: dict[str, tuple[str, Promise]]
    callback_advice: Promise


MIDTRANS_KEYS = _("In the Midtrans dashboard, under Settings > Access Keys.")
PAYPAL_KEYS = _("In the PayPal developer dashboard, under Apps & Credentials. Open your app.")

PROVIDERS = {
    "xendit": Provider(
        _("QRIS, virtual accounts, e-wallets, cards and retail outlets."),
        {
            "secret_key": (
                "Secret API key",
                _("In the Xendit dashboard, under Settings > API Keys. Give it write access to money-in."),
            ),
            "callback_token": (
                "Webhook verification token",
                _("In the Xendit dashboard, under Settings > Webhooks."),
            ),
        },
        _("In Xendit, under Settings > Webhooks, paste this for payment sessions, payments and refunds."),
    ),
    "midtrans": Provider(
        _("QRIS, virtual accounts, e-wallets and cards, in rupiah."),
        {
            "merchant_id": ("Merchant ID", MIDTRANS_KEYS),
            "client_key": ("Client Key", MIDTRANS_KEYS),
            "server_key": ("Server Key", MIDTRANS_KEYS),
        },
        _("In Midtrans, under Settings > Payment, paste this as the payment notification URL."),
    ),
    "paypal": Provider(
        _("For customers abroad. PayPal does not take rupiah."),
        {
            "client_id": ("Client ID", PAYPAL_KEYS),
            "secret": ("Secret", PAYPAL_KEYS),
            "webhook_id": (
                "Webhook ID",
                _("Save the other two first. PayPal gives you this when you add the notification address."),
            ),
        },
        _("In your PayPal app, add this as a webhook for all events. Then save its Webhook ID here."),
    ),
}
