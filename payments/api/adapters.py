from typing import Any

from payments.adapters.base import AdapterSettings
from payments.adapters.manual import ManualSettings
from payments.adapters.registry import KINDS, MANUAL, settings_of
from payments.models import AdapterAccount
from payments.selectors import callback_url
from payments.services.connect import check_connection, connect_adapter, connected_account, disable_adapter
from plugipay.api.endpoints import Call, Router
from plugipay.core.errors import ProviderError
from plugipay.core.shapes import Shape, Timestamp
from plugipay.core.times import iso, iso_or_none
from plugipay.documents.images import require_uploaded

router = Router("Adapters", resource="adapter")


class AdapterObject(Shape):
    kind: str
    status: str
    """`active`; `error` if its last connection test failed; or `disabled`."""
    secretKeyLast4: str | None
    publicConfig: dict[str, Any]
    callbackUrl: str | None
    """Enter this as the notification URL in the provider's dashboard."""
    configuredAt: Timestamp
    lastErrorAt: Timestamp | None
    lastErrorCode: str | None
    refusedChannels: list[str]
    """Channels that the provider refused as not activated, until they work or it is set up again."""


@router.route("GET", "/adapters")
def list_adapters(call: Call) -> dict[str, AdapterObject]:
    """List the adapters that are set up.

    The answer is an object, keyed by kind. Secrets are never returned.
    """
    return {account.kind: _adapter_object(account) for account in AdapterAccount.within(call.tenant)}


def _check_qr_image(body: ManualSettings) -> None:
    require_uploaded(body.static_qr_image_url, field="staticQrImageUrl")


def _add_connect_route(kind: str) -> None:
    def connect(call: Call, body: AdapterSettings) -> AdapterObject:
        return _adapter_object(connect_adapter(call.tenant, kind, body, actor=call.actor))

    connect.__annotations__["body"] = KINDS[kind].settings
    connect.__doc__ = (
        f"Set up the {kind} adapter.\n\nReplaces its settings for the key's mode, and switches it on."
    )
    router.route("PUT", f"/adapters/{kind}", precheck=_check_qr_image if kind == MANUAL else None)(connect)


for _kind in KINDS:
    _add_connect_route(_kind)


@router.route("POST", "/adapters/{kind}/test", repeatable=True)
def test_connection(call: Call, kind: str) -> AdapterObject:
    """Test an adapter's connection.

    Answers 502 with the provider's reason if it fails.
    """
    if failure := check_connection(call.tenant, kind):
        raise ProviderError(failure.message, details={"providerCode": failure.code})
    return _adapter_object(connected_account(call.tenant, kind))


@router.route("POST", "/adapters/{kind}/disable")
def disable(call: Call, kind: str) -> AdapterObject:
    """Stop offering an adapter.

    Its payments are still booked and can still be refunded.
    """
    return _adapter_object(disable_adapter(call.tenant, kind, actor=call.actor))


def _adapter_object(account: AdapterAccount) -> AdapterObject:
    settings = settings_of(account)
    return {
        "kind": account.kind,
        "status": "disabled" if not account.enabled else "error" if account.last_error_at else "active",
        "secretKeyLast4": getattr(settings, settings.secrets[0])[-4:] if settings.secrets else None,
        "publicConfig": settings.public(),
        "callbackUrl": None if account.kind == MANUAL else callback_url(account),
        "configuredAt": iso(account.configured_at),
        "lastErrorAt": iso_or_none(account.last_error_at),
        "lastErrorCode": account.last_error_code,
        "refusedChannels": account.refused_channels,
    }
