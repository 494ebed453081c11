from typing import Any, ClassVar

from django.contrib import admin

from plugipay.core.admin_base import RecordAdmin, badge, json_block, moment, section, table, when
from plugipay.webhooks.models import Delivery, Endpoint, Event
from plugipay.workspaces.admin_base import TENANT_COLUMNS, TENANT_FILTERS


@admin.register(Event)
class EventAdmin(RecordAdmin):
    list_display = ["type", "object_id", moment("occurred_at", "when"), *TENANT_COLUMNS]
    list_filter = [*TENANT_FILTERS, "type"]
    search_fields = ["id", "type", "object_id"]
    ordering = ["-sequence"]
    fields: ClassVar[Any] = ["id", *list_display, json_block("object", "object")]


@admin.register(Endpoint)
class EndpointAdmin(RecordAdmin):
    list_display = ["url", "active", "consecutive_failures", moment("created_at", "created"), *TENANT_COLUMNS]
    list_filter = [*TENANT_FILTERS, "active"]
    search_fields = ["id", "url"]
    ordering = ["-id"]
    fields: ClassVar[Any] = [
        "id",
        *list_display,
        "description",
        json_block("events", "events"),
        moment("failing_since", "failing since"),
        moment("disabled_at", "switched off"),
        moment("deleted_at", "deleted"),
    ]


@admin.display(description="attempts")
def attempt_table(delivery: Delivery) -> str:
    rows = (
        (when(attempt.attempted_at), attempt.url, attempt.error or attempt.response_code, attempt.duration_ms)
        for attempt in delivery.attempt_log.all()
    )
    return table(["When", "Address", "Outcome", "Milliseconds"], rows)


@admin.register(Delivery)
class DeliveryAdmin(RecordAdmin):
    list_display = ["type", badge("status"), "attempts", moment("created_at", "created"), *TENANT_COLUMNS]
    list_filter = [*TENANT_FILTERS, "status"]
    search_fields = ["id", "event__id", "endpoint__id", "subject"]
    ordering = ["-sequence"]
    fieldsets: ClassVar[Any] = [
        (None, {"fields": ["id", *list_display, "endpoint", "event", moment("due_at", "due"), "body"]}),
        section("Attempts", attempt_table),
    ]
