from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from dashboard.access import DashboardRequest, page
from dashboard.roles import Permission
from dashboard.subscriptions.forms.rules import RulesForm
from subscriptions.selectors import billing_rules
from subscriptions.services.rules import update_billing_rules


@page(get=Permission.MANAGE, post=Permission.MANAGE)
def edit_rules(request: DashboardRequest) -> HttpResponse:
    rules = billing_rules(request.tenant)
    saved = vars(rules) | {"retry_days": ", ".join(map(str, rules.retry_days))}
    form = RulesForm(request.POST or None, initial=saved)
    if form.is_valid():
        with form.showing_refusals():
            update_billing_rules(request.tenant, form.cleaned_data, actor=request.actor)
            messages.success(request, _("Subscription settings saved."))
            return redirect("dashboard:settings-subscriptions")
    return render(request, "dashboard/subscriptions/rules.html", {"form": form})
