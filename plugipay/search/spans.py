"""Finding numbered documents by their date, without reading those of other dates.

Lists go by number, so an index on the date cannot give a page in order: the database would read every
document in the range, or every one before it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.db import models
from django.db.models import Max, Min, Q

from plugipay.workspaces.models import TenantModel
from plugipay.workspaces.tenancy import Tenant

SPAN_SIZE = 1000


class Span(TenantModel):
    """The dates of a full run of `SPAN_SIZE` numbers. It never changes.

    These turn a range of dates into a range of numbers, even if a clock was once wrong.
    """

    last_sequence = models.BigIntegerField()
    earliest = models.DateTimeField()
    latest = models.DateTimeField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.last_sequence)


@dataclass(frozen=True)
class DateIndex:
    """For documents with a gapless `sequence`, and a date in `column` that never changes.

    It is exact for any dates, but quick only for those that mostly rise with the numbers.
    """

    documents: type[TenantModel]
    column: str
    spans: type[Span]

    def between(self, tenant: Tenant, start: datetime | None, end: datetime | None) -> Q:
        """Both ends are included, and either may be open."""
        dated, overlaps = Q(), Q()
        if start:
            dated, overlaps = Q((f"{self.column}__gte", start)), Q(latest__gte=start)
        if end:
            dated, overlaps = dated & Q((f"{self.column}__lte", end)), overlaps & Q(earliest__lte=end)
        if not dated:
            return dated
        spans = self.spans.within(tenant).aggregate(
            first=Min("last_sequence", filter=overlaps),
            last=Max("last_sequence", filter=overlaps),
            covered=Max("last_sequence"),
        )
        if not spans["covered"]:
            return dated
        if not spans["first"]:
            return dated & Q(sequence__gt=spans["covered"])
        dated &= Q(sequence__gt=spans["first"] - SPAN_SIZE)
        # The newest documents are in no span yet.
        if spans["last"] == spans["covered"] or self._any_after(tenant, spans["covered"], dated):
            return dated
        return dated & Q(sequence__lte=spans["last"])

    def add(self, tenant: Tenant, first: int, last: int) -> None:
        """Call on saving these numbers, under the counter's lock, so that every earlier one is committed."""
        self.spans.unscoped.bulk_create(list(self._completed(tenant, first, last)))

    def discrepancies(self, tenant: Tenant) -> Iterator[str]:
        kept = {span.last_sequence: (span.earliest, span.latest) for span in self.spans.within(tenant)}
        name = self.documents._meta.verbose_name_plural
        for span in self._completed(tenant, 1, self.documents.within(tenant).count()):
            if kept.get(span.last_sequence) != (span.earliest, span.latest):
                yield f"the dates kept for the {name} up to number {span.last_sequence} are not theirs"

    def _any_after(self, tenant: Tenant, sequence: int, condition: Q) -> bool:
        newest = self.documents.within(tenant).filter(Q(sequence__gt=sequence))
        return newest.aggregate(found=Max("sequence", filter=condition))["found"] is not None

    def _completed(self, tenant: Tenant, first: int, last: int) -> Iterator[Span]:
        """The unsaved spans that end at one of these numbers."""
        for end in range(first + -first % SPAN_SIZE, last + 1, SPAN_SIZE):
            run = self.documents.within(tenant).filter(Q(sequence__gt=end - SPAN_SIZE, sequence__lte=end))
            dates = run.aggregate(earliest=Min(self.column), latest=Max(self.column))
            yield self.spans.new(tenant, last_sequence=end, **dates)
