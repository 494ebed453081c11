"""An API key's scopes, in a merchant's words."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from plugipay.core.links import public_url
from plugipay.workspaces.models import ApiKey
from plugipay.workspaces.scopes import ALL, RESOURCES

RESOURCE_LABELS = {
    "customer": _("Customers"),
    "invoice": _("Invoices"),
    "checkout": _("Receipts, checkout and settings"),
    "refund": _("Refunds"),
    "plan": _("Plans and prices"),
    "subscription": _("Subscriptions"),
    "adapter": _("Payment providers"),
    "portal": _("Links to customers’ billing pages"),
    "template": _("Templates"),
    "ledger": _("Ledger"),
    "report": _("Reports"),
    "event": _("Events"),
    "webhook": _("Webhooks"),
}
LEVELS = {"": _("No access"), "read": _("Read only"), "read write": _("Read and write")}
FULL_ACCESS = _("Full access")
EXAMPLE_PATHS = {
    "invoice": "/v1/invoices",
    "customer": "/v1/customers",
    "checkout": "/v1/receipts",
    "refund": "/v1/refunds",
    "plan": "/v1/plans",
    "subscription": "/v1/subscriptions",
    "adapter": "/v1/adapters",
    "template": "/v1/templates",
    "ledger": "/v1/ledger/balances",
    "report": "/v1/reports/pnl",
    "event": "/v1/events",
    "webhook": "/v1/webhooks",
}


def scope(resource: str, access: str) -> str:
    return f"plugipay:{resource}:{access}"


def resource_label(resource: str) -> str:
    return str(RESOURCE_LABELS.get(resource, resource.replace("_", " ").capitalize()))


def describe_scopes(scopes: Sequence[str]) -> list[str]:
    if ALL in scopes:
        return [str(FULL_ACCESS)]
    labels = {**LEVELS, "write": _("Write only")}
    levels = {
        resource: " ".join(access for access in ("read", "write") if scope(resource, access) in scopes)
        for resource in RESOURCES
    }
    return [f"{resource_label(resource)}: {labels[level]}" for resource, level in levels.items() if level]


def example_request(key: ApiKey, secret: str) -> str | None:
    """A `curl` command that this key is allowed to run."""
    for resource, path in EXAMPLE_PATHS.items():
        if key.allows(scope(resource, "read")):
            return f'curl {public_url(path)} -H "Authorization: Bearer {secret}"'
    return None
