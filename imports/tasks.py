from imports.services.prune import prune_imports
from imports.services.work import work_on_import
from plugipay.core.celery import HOURLY, periodic

__all__ = ["work_on_import"]

periodic("imports.prune", seconds=HOURLY)(prune_imports)
