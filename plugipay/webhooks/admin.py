from typing import Any, ClassVar

from django.contrib import admin

from plugipay.core.admin_base import RecordAdmin, json_block, moment
from plugipay.webhooks.models import Event
from plugipay.workspaces.admin_base import TENANT_COLUMNS, TENANT_FILTERS


@admin.register(Event)
class EventAdmin(RecordAdmin):
    list_display = ["type", "object_id", moment("occurred_at", "when"), *TENANT_COLUMNS]
    list_filter = [*TENANT_FILTERS, "type"]
    search_fields = ["id", "type", "object_id"]
    ordering = ["-sequence"]
    fields: ClassVar[Any] = ["id", *list_display, json_block("object", "object")]
