from django.http import HttpResponse
from django.shortcuts import render

from dashboard.access import DashboardRequest, page
from dashboard.charts import Scale
from dashboard.overview.attention import tasks_for_today
from dashboard.overview.checklist import first_steps
from dashboard.overview.figures import figures_by_currency
from dashboard.roles import Permission


@page(get=Permission.VIEW)
def overview(request: DashboardRequest) -> HttpResponse:
    figures = figures_by_currency(request.tenant)
    charted = next((each for each in figures if each.currency == request.GET.get("currency")), figures[0])
    amounts = [amount for month in charted.months for amount in (month.invoiced, month.collected)]
    scale = Scale.fitting(amounts, charted.currency)
    context = {
        "steps": first_steps(request.tenant) if request.may[Permission.MANAGE] else [],
        "figures": figures,
        "charted": charted,
        "scale": scale if any(amounts) else None,
        "bars": [
            (month, scale.percent(month.invoiced), scale.percent(month.collected)) for month in charted.months
        ],
        "tasks": tasks_for_today(request.tenant),
    }
    return render(request, "dashboard/overview/overview.html", context)
