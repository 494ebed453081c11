"""Adding a file's customers and invoices: all of them, or none."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from imports.models import IMPORT_SERIES, ImportedRecord
from imports.planning.plan import OnProgress, Plan
from invoices.services.create import PDF_SPACING, create_drafts
from plugipay.core import times
from plugipay.core.counters import take_next
from plugipay.core.errors import Conflict
from plugipay.customers.models import Customer
from plugipay.customers.services.save import create_customers
from plugipay.workspaces.tenancy import Actor, Tenant

BATCH = 900
MAX_PLANS = 5
Item = TypeVar("Item")


class OutOfDate(Exception):
    """The workspace changed between planning and writing."""


def plan_and_write(make_plan: Callable[[], Plan], write: Callable[[Plan], None]) -> Plan:
    """Planning holds no lock, so it is done again if the workspace changed meanwhile."""
    for _attempt in range(MAX_PLANS):
        plan = make_plan()
        try:
            write(plan)
        except (OutOfDate, IntegrityError) as error:
            cause = error
        else:
            return plan
    raise Conflict(
        _("The workspace kept changing during the import, so nothing was added. Try again.")
    ) from cause


def write_plan(tenant: Tenant, plan: Plan, *, actor: Actor | str, on_progress: OnProgress) -> None:
    """Writes nothing for a plan with an error or an open question."""
    done, total = 0, len(plan.customers) + len(plan.invoices)
    if not plan.is_sound or not total:
        return
    with transaction.atomic():
        if take_next(tenant.series(IMPORT_SERIES)) != plan.imports_before + 1:
            raise OutOfDate
        _lock_matched_customers(tenant, plan)
        for customers in _batches(plan.customers):
            on_progress("writing", done, total)
            create_customers(tenant, {new.id: new.details for new in customers}, actor=actor)
            ImportedRecord.unscoped.bulk_create(
                [ImportedRecord.new(tenant, key=new.key, customer_id=new.id) for new in customers]
            )
            done += len(customers)
        pdf_at = times.now()
        for batch in _batches(plan.invoices):
            on_progress("writing", done, total)
            invoices = create_drafts(tenant, [new.draft for new in batch], actor=actor, first_pdf_at=pdf_at)
            ImportedRecord.unscoped.bulk_create(
                [
                    ImportedRecord.new(
                        tenant, key=new.key, fingerprint=new.fingerprint, invoice_id=invoice.id
                    )
                    for new, invoice in zip(batch, invoices, strict=True)
                ]
            )
            done += len(batch)
            pdf_at += len(batch) * PDF_SPACING


def _lock_matched_customers(tenant: Tenant, plan: Plan) -> None:
    matched = {new.draft.customer_id for new in plan.invoices} - {new.id for new in plan.customers}
    for ids in _batches(sorted(matched)):
        locked = Customer.within(tenant).filter(id__in=ids).order_by("id").select_for_update(no_key=True)
        if len(locked.values_list("id")) != len(ids):
            raise OutOfDate


def _batches(items: Sequence[Item]) -> Iterator[Sequence[Item]]:
    return (items[start : start + BATCH] for start in range(0, len(items), BATCH))
