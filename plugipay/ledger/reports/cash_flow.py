"""Money that came and went, counted when it moved."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import TruncDate

from plugipay.core.db.sums import ExactSum
from plugipay.ledger.accounts import GATEWAY_PREFIX, MANUAL, gateway
from plugipay.ledger.models import LedgerEntry
from plugipay.ledger.reports.period import Period, entries_between
from plugipay.ledger.selectors import IS_DEBIT
from plugipay.workspaces.tenancy import Tenant


@dataclass(frozen=True)
class Flow:
    start: date
    inflow: int = 0
    outflow: int = 0

    @property
    def net(self) -> int:
        return self.inflow - self.outflow

    @classmethod
    def total(cls, flows: Sequence["Flow"]) -> "Flow":
        return cls(flows[0].start, sum(flow.inflow for flow in flows), sum(flow.outflow for flow in flows))


def cash_flow(tenant: Tenant, period: Period, currency: str) -> list[Flow]:
    """One for every day, oldest first."""
    rows = (
        entries_between(tenant, period.start, period.end, currency)
        .filter(code__startswith=GATEWAY_PREFIX)
        .values_list(TruncDate("posted_at", tzinfo=period.zone))
        .annotate(
            inflow=ExactSum("amount", filter=IS_DEBIT, default=0),
            outflow=ExactSum("amount", filter=~IS_DEBIT, default=0),
            mistaken=ExactSum("amount", filter=_undoes_a_mistake(), default=0),
        )
    )
    moved = {day: Flow(day, inflow - mistaken, outflow - mistaken) for day, inflow, outflow, mistaken in rows}
    return [moved.get(day, Flow(day)) for day in period.days()]


def _undoes_a_mistake() -> Q:
    """A row that cancels a recorded payment at its own moment: money that neither came nor went."""
    # The source is named for its index.
    same = {name: OuterRef(name) for name in ("source_id", "payment_id", "posted_at")}
    mistake = LedgerEntry.unscoped.filter(kind=LedgerEntry.Kind.PAYMENT, **same)
    return Q(kind=LedgerEntry.Kind.PAYMENT_REVERSAL, code=gateway(MANUAL)) & Q(Exists(mistake))
