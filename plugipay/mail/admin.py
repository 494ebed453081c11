from django.contrib import admin

from plugipay.core.admin_base import RecordAdmin, badge, moment
from plugipay.mail.models import Message
from plugipay.workspaces.admin_base import TENANT_COLUMNS, TENANT_FILTERS


@admin.register(Message)
class MessageAdmin(RecordAdmin):
    list_display = ["subject", "to", badge("status"), moment("created_at", "queued"), *TENANT_COLUMNS]
    list_filter = [*TENANT_FILTERS, "status", "source_type"]
    search_fields = ["id", "to", "subject", "source_id"]
    ordering = ["-id"]
    fieldsets = [
        (None, {"fields": ["id", *TENANT_COLUMNS, "source_id", "actor", moment("created_at", "queued")]}),
        (
            "Delivery",
            {"fields": [badge("status"), "kept_reason", moment("sent_at", "sent"), "attempts", "error"]},
        ),
        ("Message", {"fields": ["to", "from_name", "from_address", "reply_to", "subject", "text"]}),
    ]
