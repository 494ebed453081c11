"""Admin actions that call a service on the selected rows."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from plugipay.core.admin_base import RecordAdmin, amount, badge, link, table
from plugipay.core.errors import Refusal
from plugipay.core.money import format_money
from plugipay.workspaces.tenancy import Actor

MAX_SELECTED = 100


def actor_of(request: HttpRequest) -> Actor:
    return Actor("user", request.user.get_username())


class ActionAdmin(RecordAdmin):
    """Records whose actions cannot be undone, so that each is confirmed with its amount first."""

    amount_field: str

    def buttons(self, row: Any) -> list[str]:
        """The names of the actions to offer on this row's page."""
        return []

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        allowed = {name: action[2] for name, action in self.get_actions(request).items() if action}
        offered = self.buttons(context["original"])
        context["buttons"] = [(name, allowed[name]) for name in offered if name in allowed]
        return super().render_change_form(request, context, *args, **kwargs)

    def confirm_and_run(
        self,
        request: HttpRequest,
        selected: QuerySet[Any],
        service: Callable[..., object],
        *,
        warning: str,
        done: str,
        options: type[forms.Form] = forms.Form,
    ) -> HttpResponse | None:
        """Call `service(tenant, id, actor=..., **options)` on each row, in a transaction of its own."""
        rows = list(selected[: MAX_SELECTED + 1])
        if not 0 < len(rows) <= MAX_SELECTED:
            messages.error(request, f"Select from 1 to {MAX_SELECTED} {self.opts.verbose_name_plural}.")
            return None
        confirmed = request.POST.getlist("confirmed")
        form = options(request.POST if confirmed else None)
        if not form.is_valid():
            return self._confirmation(request, rows, warning, form)
        for row in rows:
            if self._terms(row) not in confirmed:
                messages.error(request, f"{row}: Its amount changed before you confirmed. Nothing was done.")
                continue
            try:
                service(row.tenant, row.id, actor=actor_of(request), **form.cleaned_data)
            except Refusal as refusal:
                named = str(row) in refusal.message
                messages.error(request, refusal.message if named else f"{row}: {refusal.message}")
            else:
                messages.success(request, f"{row} {done}.")
        if len(rows) > 1:
            return None
        return redirect(f"admin:{self.opts.app_label}_{self.opts.model_name}_change", rows[0].pk)

    def _terms(self, row: Any) -> str:
        return f"{row.pk} {getattr(row, self.amount_field)} {row.currency}"

    def _confirmation(
        self, request: HttpRequest, rows: list[Any], warning: str, form: forms.Form
    ) -> HttpResponse:
        action = request.POST["action"]
        totals: Counter[str] = Counter()
        cells = []
        for row in rows:
            value = getattr(row, self.amount_field)
            totals[row.currency] += value
            owner = [row.workspace, badge("mode")(row)]
            cells.append([link(row), row.customer or "-", *owner, amount(value, row.currency)])
        verb = getattr(self, action).short_description
        subject = rows[0] if len(rows) == 1 else f"{len(rows)} {self.opts.verbose_name_plural}"
        total = " and ".join(format_money(value, currency) for currency, value in totals.items())
        amount_heading = self.amount_field.replace("_", " ").capitalize()
        context = {
            **self.admin_site.each_context(request),
            "opts": self.opts,
            "title": f"{verb}: {subject}, for {total}?",
            "verb": verb,
            "warning": warning,
            "rows": table(["Number", "Customer", "Workspace", "Mode", amount_heading], cells),
            "form": form,
            "hidden": [
                ("action", action),
                *((ACTION_CHECKBOX_NAME, row.pk) for row in rows),
                *(("confirmed", self._terms(row)) for row in rows),
            ],
        }
        return TemplateResponse(request, "admin/confirm_action.html", context)
