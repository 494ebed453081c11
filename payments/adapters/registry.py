"""The kinds of adapter, and a tenant's connected ones."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from payments.adapters.base import AdapterSettings
from payments.adapters.manual import Manual, ManualSettings
from payments.adapters.midtrans.adapter import Midtrans
from payments.adapters.midtrans.settings import MidtransSettings
from payments.adapters.paypal.adapter import PayPal
from payments.adapters.paypal.settings import PayPalSettings
from payments.adapters.protocol import Adapter, ProviderUnreachable
from payments.adapters.sandbox import Sandbox
from payments.adapters.xendit.adapter import Xendit
from payments.adapters.xendit.settings import XenditSettings
from payments.models import AdapterAccount
from plugipay.core.encryption import decrypt
from plugipay.ledger.accounts import MANUAL as MANUAL
from plugipay.workspaces.tenancy import Tenant

SANDBOX = "sandbox"


@dataclass(frozen=True)
class Kind:
    label: str
    settings: type[AdapterSettings]
    build: Callable[[Any], Adapter]


# Where several can take a method and the merchant has not chosen, the first here does.
KINDS = {
    "midtrans": Kind("Midtrans", MidtransSettings, Midtrans),
    "xendit": Kind("Xendit", XenditSettings, Xendit),
    "paypal": Kind("PayPal", PayPalSettings, PayPal),
    MANUAL: Kind("Manual", ManualSettings, Manual),
}


def settings_of(account: AdapterAccount) -> Any:
    return KINDS[account.kind].settings.model_validate_json(decrypt(account.encrypted_settings))


def adapter_of(account: AdapterAccount) -> Adapter:
    return KINDS[account.kind].build(settings_of(account))


def adapter_for(tenant: Tenant, kind: str) -> Adapter:
    """Also one that was switched off, since its payments still need looking up and refunding."""
    if kind == SANDBOX:
        return Sandbox(tenant)
    account = AdapterAccount.within(tenant).filter(kind=kind).first()
    if account is None:
        raise ProviderUnreachable("not_connected", f"{kind} is not connected.")
    return adapter_of(account)


def enabled_adapters(tenant: Tenant) -> dict[str, Adapter]:
    """In order of preference. In test mode the sandbox comes last, and takes what no other does."""
    accounts = {account.kind: account for account in AdapterAccount.all_of(tenant) if account.enabled}
    adapters = {kind: adapter_of(accounts[kind]) for kind in KINDS if kind in accounts}
    return {**adapters, SANDBOX: Sandbox(tenant)} if tenant.is_test else adapters
