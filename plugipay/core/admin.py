from typing import Any, ClassVar

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest

from plugipay.core.admin_base import RecordAdmin, badge, moment
from plugipay.core.models import Job
from plugipay.core.outbox.upkeep import retry_failed_jobs

admin.site.site_header = admin.site.site_title = "Plugipay"
admin.site.index_title = "Administration"
admin.site.site_url = None
# The lists need its width.
admin.site.enable_nav_sidebar = False
admin.site.disable_action("delete_selected")


@admin.register(Job)
class JobAdmin(RecordAdmin):
    list_display = ["task", "argument", badge("status"), "queue", "attempts", moment("run_at", "due")]
    list_filter = ["status", "queue", "task", "is_test"]
    search_fields = ["task", "argument", "last_error"]
    ordering = ["-id"]
    fields: ClassVar[Any] = [
        *list_display,
        "is_test",
        "last_error",
        moment("created_at", "created"),
        moment("finished_at", "finished"),
    ]
    actions = ["retry"]

    @admin.action(description="Retry failed jobs", permissions=["act"])
    def retry(self, request: HttpRequest, jobs: QuerySet[Job]) -> None:
        if count := retry_failed_jobs(jobs):
            messages.success(request, f"{count} failed {'job' if count == 1 else 'jobs'} will run again.")
        else:
            messages.warning(request, "None of these jobs has failed, so there is nothing to retry.")
