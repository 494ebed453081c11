"""Setting up how a merchant is paid."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from payments.adapters.base import AdapterSettings
from payments.adapters.protocol import ProviderFailure
from payments.adapters.registry import adapter_of, settings_of
from payments.models import AdapterAccount, MethodChoices
from plugipay.core import times
from plugipay.core.encryption import encrypt
from plugipay.core.errors import NotFound
from plugipay.core.ids import new_id
from plugipay.workspaces.services.audit import audit, audit_settings, changed_values
from plugipay.workspaces.tenancy import Actor, Tenant


def connect_adapter(tenant: Tenant, kind: str, settings: AdapterSettings, *, actor: Actor) -> AdapterAccount:
    """Replace an adapter's settings, and switch it on. Its callback URL stays the same."""
    if earlier := AdapterAccount.within(tenant).filter(kind=kind).first():
        settings = settings.replacing(settings_of(earlier))
    stored = {
        "encrypted_settings": encrypt(
            settings.for_mode(is_test=tenant.is_test).model_dump_json(by_alias=True)
        ),
        "enabled": True,
        "configured_at": times.now(),
        "last_error_at": None,
        "last_error_code": None,
        "refused_channels": [],
    }
    with transaction.atomic():
        account, _ = AdapterAccount.unscoped.update_or_create(
            workspace=tenant.workspace,
            mode=tenant.mode,
            kind=kind,
            defaults=stored,
            create_defaults={"id": new_id("adp"), **stored},
        )
        # Such as a bank account's number, and never a secret.
        changes = changed_values(
            settings_of(earlier).public() if earlier else {}, settings_of(account).public()
        )
        audit(tenant, actor, "adapter.connected", account.id, kind=kind, changes=changes)
    return account


@transaction.atomic
def disable_adapter(tenant: Tenant, kind: str, *, actor: Actor) -> AdapterAccount:
    """Stop offering it. Its credentials stay, for the payments that it has taken or may still take."""
    account = connected_account(tenant, kind)
    account.enabled = False
    account.save(update_fields=["enabled"])
    audit(tenant, actor, "adapter.disabled", account.id, kind=kind)
    return account


def check_connection(tenant: Tenant, kind: str) -> ProviderFailure | None:
    """Call the provider, so outside any transaction, and remember how it went."""
    account, failure = connected_account(tenant, kind), None
    try:
        adapter_of(account).test_connection()
    except ProviderFailure as error:
        failure = error
    account.last_error_at, account.last_error_code = (
        (times.now(), failure.code[:100]) if failure else (None, None)
    )
    account.save(update_fields=["last_error_at", "last_error_code"])
    return failure


@transaction.atomic
def choose_methods(tenant: Tenant, changes: Mapping[str, Any], *, actor: Actor) -> None:
    """Change the named `MethodChoices` fields."""
    choices, _ = MethodChoices.unscoped.select_for_update().get_or_create(
        workspace=tenant.workspace, mode=tenant.mode
    )
    audit_settings(tenant, actor, old=vars(choices), new=changes)
    vars(choices).update(changes)
    choices.save()


def connected_account(tenant: Tenant, kind: str) -> AdapterAccount:
    account = AdapterAccount.within(tenant).filter(kind=kind).first()
    if account is None:
        raise NotFound(f"No {kind} adapter is set up in {tenant.mode} mode.")
    return account
