"""Cash flow in as many bars as can be read: by day, by month or by year."""

from dataclasses import dataclass
from itertools import groupby
from math import ceil

from django.utils import dateformat

from dashboard.charts import Scale
from plugipay.ledger.reports.cash_flow import Flow

MOST_DAILY_BARS = 45
MOST_MONTHLY_BARS = 36
MOST_LABELS = 5


@dataclass(frozen=True)
class Bar:
    flow: Flow
    name: str
    axis_label: str
    is_labelled_on_phone: bool
    inflow_height: str
    outflow_height: str


def cash_flow_chart(days: list[Flow], currency: str) -> tuple[Scale, list[Bar]]:
    name_format, axis_format = _date_formats(days)
    named = groupby(days, key=lambda day: dateformat.format(day.start, name_format))
    flows = {name: Flow.total(list(group)) for name, group in named}
    scale = Scale.fitting((max(flow.inflow, flow.outflow) for flow in flows.values()), currency)
    step = ceil(len(flows) / MOST_LABELS)
    return scale, [
        Bar(
            flow,
            name,
            dateformat.format(flow.start, axis_format),
            position % step == (step - 1) // 2,
            scale.percent(flow.inflow),
            scale.percent(flow.outflow),
        )
        for position, (name, flow) in enumerate(flows.items())
    ]


def _date_formats(days: list[Flow]) -> tuple[str, str]:
    """For a bar's name, which also groups its days, and for the axis."""
    if len(days) <= MOST_DAILY_BARS:
        return "j M Y", "j M"
    if len(days) <= MOST_MONTHLY_BARS * 31:
        return "F Y", "M" if days[0].start.year == days[-1].start.year else "M ’y"
    return "Y", "Y"
