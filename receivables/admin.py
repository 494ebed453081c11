from django.contrib import admin

from plugipay.core.admin_base import RecordAdmin, json_block, moment, money
from plugipay.workspaces.admin_base import TENANT_COLUMNS, TENANT_FILTERS
from receivables.models import Reminder, ReminderOptOut, ReminderSchedule


@admin.register(ReminderSchedule)
class ReminderScheduleAdmin(RecordAdmin):
    list_display = ["id", "enabled", "days", *TENANT_COLUMNS]
    list_filter = [*TENANT_FILTERS, "enabled"]
    search_fields = ["workspace__name"]
    fields = [*TENANT_COLUMNS, "enabled", "days", "earliest_on", json_block("wording", "wording")]


@admin.register(Reminder)
class ReminderAdmin(RecordAdmin):
    list_display = ["id", "invoice", "scheduled_on", money("amount_due", "asked for"), *TENANT_COLUMNS]
    list_filter = TENANT_FILTERS
    search_fields = ["id", "invoice__id", "invoice__number"]
    ordering = ["-id"]
    fields = [
        "id",
        *TENANT_COLUMNS,
        "invoice",
        "day",
        "scheduled_on",
        money("amount_due", "asked for"),
        "message",
        moment("created_at", "queued"),
    ]


@admin.register(ReminderOptOut)
class ReminderOptOutAdmin(RecordAdmin):
    list_display = ["invoice", moment("created_at", "stopped"), *TENANT_COLUMNS]
    list_filter = TENANT_FILTERS
    search_fields = ["invoice__id", "invoice__number"]
    fields = ["invoice", moment("created_at", "stopped"), *TENANT_COLUMNS]
