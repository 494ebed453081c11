"""The worker's part: checking an uploaded file, and importing a confirmed one."""

from functools import partial

from django.db import transaction
from django.utils import translation

from imports import storage
from imports.models import Import, Status
from imports.planning.files import plan_file, report_of
from imports.planning.plan import Choices, Plan
from imports.services.write import plan_and_write, write_plan
from plugipay.core import times
from plugipay.core.outbox.jobs import Queue, job
from plugipay.workspaces.services.audit import audit


@job("imports.work", Queue.IMPORTS)
def work_on_import(import_id: str) -> None:
    upload = Import.unscoped.select_related("workspace").filter(pk=import_id).first()
    if upload is None or not upload.is_working:
        return
    content, choices = storage.read_file(import_id), Choices(**upload.choices)
    on_progress = partial(storage.store_progress, import_id)
    with translation.override(upload.locale):
        plan_and_write(
            partial(plan_file, upload.tenant, upload.kind, content, choices, on_progress),
            partial(_conclude, upload),
        )


def _conclude(seen: Import, plan: Plan) -> None:
    report = report_of(plan)
    with storage.progress_in_background(seen.id) as on_progress, transaction.atomic():
        upload = Import.find(seen.tenant, seen.id, lock=True)
        # A worker that took over this job's lease may have finished first.
        if (upload.status, upload.choices) != (seen.status, seen.choices):
            return
        if not plan.is_sound:
            upload.status = Status.BLOCKED
        elif upload.status == Status.CHECKING:
            upload.status = Status.READY
        else:
            write_plan(upload.tenant, plan, actor=upload.confirmed_by, on_progress=on_progress)
            audit(upload.tenant, upload.confirmed_by, "import.completed", upload.id, file=upload.file_name)
            upload.status = Status.DONE
        upload.report, upload.updated_at = report, times.now()
        upload.save()
    forget = storage.forget_file if upload.status == Status.DONE else storage.forget_progress
    forget(upload.id)
