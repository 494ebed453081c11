from typing import Any

from rest_framework.decorators import action
from rest_framework.response import Response

from payments.adapters.base import AdapterSettings
from payments.adapters.manual import ManualSettings
from payments.adapters.registry import KINDS, MANUAL, settings_of
from payments.models import AdapterAccount
from payments.selectors import callback_url
from payments.services.connect import check_connection, connect_adapter, connected_account, disable_adapter
from plugipay.api.operations import operation
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.core.errors import ProviderError
from plugipay.core.shapes import Shape, Timestamp
from plugipay.core.times import iso, iso_or_none
from plugipay.documents.images import require_uploaded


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


class AdapterViewSet(ApiViewSet):
    tag = "Adapters"
    resources = ("adapter",)
    lookup_url_kwarg = "kind"

    @operation(dict[str, AdapterObject])
    def list(self, request: ApiRequest) -> Response:
        """List the adapters that are set up.

        The answer is an object, keyed by kind. Secrets are never returned.
        """
        return Response(
            {account.kind: _adapter_object(account) for account in AdapterAccount.within(request.tenant)}
        )

    @action(detail=True, methods=["post"], url_path="test")
    @operation(AdapterObject, repeatable=True)
    def test_connection(self, request: ApiRequest, kind: str) -> Response:
        """Test an adapter's connection.

        Answers 502 with the provider's reason if it fails.
        """
        if failure := check_connection(request.tenant, kind):
            raise ProviderError(failure.message, details={"providerCode": failure.code})
        return Response(_adapter_object(connected_account(request.tenant, kind)))

    @action(detail=True, methods=["post"])
    @operation(AdapterObject)
    def disable(self, request: ApiRequest, kind: str) -> Response:
        """Stop offering an adapter.

        Its payments are still booked and can still be refunded.
        """
        return Response(_adapter_object(disable_adapter(request.tenant, kind, actor=request.actor)))


def connect_viewset(kind: str) -> type[ApiViewSet]:
    """Each kind of adapter has a route of its own, since its settings are the body."""

    def update(self: ApiViewSet, request: ApiRequest, body: AdapterSettings) -> Response:
        return Response(_adapter_object(connect_adapter(request.tenant, kind, body, actor=request.actor)))

    update.__annotations__["body"] = KINDS[kind].settings
    update.__doc__ = (
        f"Set up the {kind} adapter.\n\nReplaces its settings for the key's mode, and switches it on."
    )

    class ConnectViewSet(ApiViewSet):
        tag = "Adapters"
        resources = ("adapter",)
        connect = operation(AdapterObject, precheck=_check_qr_image if kind == MANUAL else None)(update)

    return ConnectViewSet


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


def _check_qr_image(body: ManualSettings) -> None:
    require_uploaded(body.static_qr_image_url, field="staticQrImageUrl")
