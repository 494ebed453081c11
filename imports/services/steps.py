"""The merchant's part: uploading a file, saying how to read it, and confirming."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from imports import storage
from imports.models import Import, Status
from imports.reading.cells import tidy
from imports.reading.formats import format_of
from imports.services.work import work_on_import
from plugipay.core import times
from plugipay.core.errors import Conflict
from plugipay.core.ids import new_id
from plugipay.workspaces.tenancy import Actor, Tenant


def start_import(tenant: Tenant, kind: str, file_name: str, content: bytes, *, locale: str) -> Import:
    format_of(content)
    upload = Import.new(
        tenant,
        id=new_id("imp"),
        kind=kind,
        file_name=tidy(file_name)[:255],
        locale=locale,
        created_at=times.now(),
    )
    storage.store_file(upload.id, content)
    with transaction.atomic():
        return _hand_to_worker(upload, Status.CHECKING)


@transaction.atomic
def revise_import(tenant: Tenant, import_id: str, changes: Mapping[str, Any]) -> Import:
    """Change some `Choices`, and check the file again."""
    upload = Import.find(tenant, import_id, lock=True)
    if upload.status in (Status.IMPORTING, Status.DONE):
        raise Conflict(_("This import is already confirmed."), details={"status": upload.status})
    columns = {**upload.choices.get("columns", {}), **(changes.get("columns") or {})}
    upload.choices = {**upload.choices, **changes, "columns": columns}
    upload.report = None
    return _hand_to_worker(upload, Status.CHECKING)


@transaction.atomic
def confirm_import(tenant: Tenant, import_id: str, *, actor: Actor) -> Import:
    upload = Import.find(tenant, import_id, lock=True)
    if upload.status in (Status.IMPORTING, Status.DONE):
        return upload
    if upload.status != Status.READY:
        message = _("A file can be imported once it is checked and has no error or open question.")
        raise Conflict(message, details={"status": upload.status})
    upload.confirmed_by = str(actor)
    return _hand_to_worker(upload, Status.IMPORTING)


def _hand_to_worker(upload: Import, status: Status) -> Import:
    upload.status, upload.updated_at = status, times.now()
    upload.save()
    work_on_import.enqueue(upload.id, is_test=upload.is_test)
    return upload
