from datetime import timedelta

from imports import storage
from imports.models import Import
from plugipay.core import times
from plugipay.core.outbox.sweeps import each_separately

KEEP = timedelta(days=7)


def prune_imports() -> None:
    """Files and previews hold customers' details, so they are not kept. What they added stays."""
    old = Import.unscoped.filter(updated_at__lt=times.now() - KEEP)

    def forget_import(import_id: str) -> None:
        if old.filter(pk=import_id).exists():
            # The file goes first: while the row is there, a failure is tried again.
            storage.forget_file(import_id)
            Import.unscoped.filter(pk=import_id).delete()

    each_separately(old, forget_import)
