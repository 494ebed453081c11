"""Finding invoices by their date of creation, without reading those of other dates."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Max, Min, Q

from invoices.models import Invoice, InvoiceSpan
from invoices.models.span import SPAN_SIZE
from plugipay.workspaces.tenancy import Tenant


def created_between(tenant: Tenant, start: datetime | None, end: datetime | None) -> Q:
    """Both ends are included, and either may be open."""
    dated, overlaps = Q(), Q()
    if start:
        dated, overlaps = Q(created_at__gte=start), Q(latest__gte=start)
    if end:
        dated, overlaps = dated & Q(created_at__lte=end), overlaps & Q(earliest__lte=end)
    if not dated:
        return dated
    spans = InvoiceSpan.within(tenant).aggregate(
        first=Min("last_sequence", filter=overlaps),
        last=Max("last_sequence", filter=overlaps),
        covered=Max("last_sequence"),
    )
    if not spans["covered"]:
        return dated
    if not spans["first"]:
        return dated & Q(sequence__gt=spans["covered"])
    dated &= Q(sequence__gt=spans["first"] - SPAN_SIZE)
    # The newest invoices are in no span yet.
    if spans["last"] == spans["covered"] or _any_after(tenant, spans["covered"], dated):
        return dated
    return dated & Q(sequence__lte=spans["last"])


def _any_after(tenant: Tenant, sequence: int, condition: Q) -> bool:
    newest = Invoice.within(tenant).filter(sequence__gt=sequence)
    return newest.aggregate(found=Max("sequence", filter=condition))["found"] is not None


def spans_completed(tenant: Tenant, first: int, last: int) -> Iterator[InvoiceSpan]:
    """The unsaved spans that end at one of these numbers."""
    for end in range(first + -first % SPAN_SIZE, last + 1, SPAN_SIZE):
        invoices = Invoice.within(tenant).filter(sequence__gt=end - SPAN_SIZE, sequence__lte=end)
        dates = invoices.aggregate(earliest=Min("created_at"), latest=Max("created_at"))
        yield InvoiceSpan.new(tenant, last_sequence=end, **dates)
