import logging
from collections.abc import Callable

from django.db.models import QuerySet

logger = logging.getLogger(__name__)


def each_separately(rows: QuerySet, action: Callable[[str], object]) -> None:
    """Give each tenant row's id to an action that locks and rechecks it, live mode's first.

    One that fails stops no other.
    """
    for row_id, _mode in sorted(rows.values_list("pk", "mode"), key=lambda row: row[1] == "test"):
        try:
            action(row_id)
        except Exception:
            logger.exception("%s failed for one %s", action.__name__, rows.model._meta.verbose_name)
