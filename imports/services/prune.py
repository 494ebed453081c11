from datetime import timedelta

from django.db import transaction

from imports import storage
from imports.models import Import
from plugipay.core import times
from plugipay.core.sweeps import each_separately

KEEP = timedelta(days=7)


def prune_imports() -> None:
    """Files and previews hold customers' details, so they are not kept. What they added stays."""
    old = Import.unscoped.filter(updated_at__lt=times.now() - KEEP)

    @transaction.atomic
    def forget_import(import_id: str) -> None:
        if old.filter(pk=import_id).delete()[0]:
            storage.forget_file(import_id)

    each_separately(old, forget_import)
