from collections import defaultdict
from collections.abc import Iterable, Iterator

from django.db import transaction

from plugipay.ledger.models import RunningTotal
from plugipay.ledger.running_totals import Part, added_up, parts_in
from plugipay.workspaces.tenancy import Tenant

ROWS_PER_FOLD = 900
LARGEST_ROW = 2**63 - 1


def add_to_totals(tenant: Tenant, parts: Iterable[Part]) -> None:
    """Call it in the transaction that makes the change."""
    RunningTotal.unscoped.bulk_create(
        [RunningTotal.new(tenant, **part._asdict()) for part in _storable(parts)]
    )


def fold_totals() -> None:
    """Replace the rows that were added since last time with their sums."""
    while RunningTotal.unscoped.filter(is_folded=False).exists() and _fold_some() == ROWS_PER_FOLD:
        pass


@transaction.atomic
def _fold_some() -> int:
    # Two sweeps at once take different rows. That leaves a sum in two parts until it next changes.
    free = RunningTotal.unscoped.select_for_update(skip_locked=True)
    fresh = list(free.filter(is_folded=False).order_by("id")[:ROWS_PER_FOLD])
    by_tenant = defaultdict(list)
    for row in fresh:
        by_tenant[row.workspace_id, row.mode].append(row)
    for (workspace_id, mode), rows in by_tenant.items():
        folded = {"workspace_id": workspace_id, "mode": mode, "is_folded": True}
        rows.extend(free.filter(**folded, bucket__in={row.bucket for row in rows}))
        RunningTotal.unscoped.filter(id__in=[row.id for row in rows]).delete()
        RunningTotal.unscoped.bulk_create(
            [RunningTotal(**folded, **part._asdict()) for part in _storable(parts_in(rows))]
        )
    return len(fresh)


def _storable(parts: Iterable[Part]) -> Iterator[Part]:
    """Their sums, with one that is too large for the column left in several parts."""
    for part in added_up(parts):
        while abs(part.amount) > LARGEST_ROW:
            piece = LARGEST_ROW if part.amount > 0 else -LARGEST_ROW
            yield part._replace(amount=piece, invoices=0)
            part = part._replace(amount=part.amount - piece)
        yield part
