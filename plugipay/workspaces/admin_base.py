"""What the admin shows of any row that belongs to a workspace."""

from typing import Any

from django.contrib import admin

from plugipay.core.admin_base import badge, table, when
from plugipay.core.money import format_money
from plugipay.workspaces.models import AuditEntry

TENANT_COLUMNS = ["workspace", badge("mode")]
TENANT_FILTERS = ("mode", "workspace")


@admin.display(description="audit trail")
def audit_trail(row: Any) -> str:
    entries = AuditEntry.within(row.tenant).filter(object_id=row.id).order_by("id")
    return table(
        ["When", "Action", "By", "Details"],
        ([when(entry.created_at), entry.action, entry.actor, _details(entry, row)] for entry in entries),
    )


def _details(entry: AuditEntry, row: Any) -> str:
    details = {name: value for name, value in entry.details.items() if value is not None}
    if "amount" in details and hasattr(row, "currency"):
        details["amount"] = format_money(details["amount"], row.currency)
    return "; ".join(
        f"{name}: {', '.join(map(str, value)) if isinstance(value, list) else value}"
        for name, value in details.items()
    )
