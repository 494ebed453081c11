from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm, TextField
from plugipay.webhooks.event_types import SHORT_NAMES, EventType
from plugipay.webhooks.models import Endpoint
from plugipay.webhooks.services.rotate import DEFAULT_OVERLAP_HOURS, MAX_OVERLAP_HOURS
from plugipay.webhooks.subscriptions import EVERYTHING, all_alias_types


class EndpointForm(DashboardForm):
    url = forms.CharField(
        label=_("Endpoint URL"),
        max_length=2000,
        widget=forms.URLInput({"placeholder": "https://example.com/webhooks"}),
    )
    description = TextField(
        label=_("Description"), max_length=255, help_text=_("Optional: what listens there.")
    )
    listens_to = forms.ChoiceField(
        label=_("Events to send"),
        widget=forms.RadioSelect,
        choices=[("all", _("All events, including types added later")), ("chosen", _("Only what I choose"))],
    )
    events = forms.MultipleChoiceField(
        label=_("Event types"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, data: Any, endpoint: Endpoint | None = None) -> None:
        current = endpoint.events if endpoint else [EVERYTHING]
        initial = {"listens_to": "all" if current == [EVERYTHING] else "chosen", "events": current}
        if endpoint:
            initial |= {"url": endpoint.url, "description": endpoint.description}
        super().__init__(data, initial=initial)
        labels = {event_type.value: event_type.value for event_type in EventType}
        labels |= {alias: f"{alias} (Storlaunch)" for alias in all_alias_types()}
        labels |= {name: name for name in SHORT_NAMES.values()}
        # Prefixes that were set through the API survive an edit here.
        if current != [EVERYTHING]:
            labels = {pattern: pattern for pattern in current if pattern not in labels} | labels
        events: Any = self.fields["events"]
        events.choices = labels

    def clean(self) -> None:
        if self.cleaned_data.get("listens_to") == "all":
            self.cleaned_data["events"] = [EVERYTHING]
        elif self.cleaned_data.get("events") == []:
            self.add_error("listens_to", _("Choose at least one event type."))

    def values(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in ("url", "description", "events")}


class RotationForm(DashboardForm):
    overlap_hours = forms.TypedChoiceField(
        label=_("The old secret stops working"),
        coerce=int,
        initial=DEFAULT_OVERLAP_HOURS,
        choices=[
            (0, _("Now")),
            (1, _("In an hour")),
            (DEFAULT_OVERLAP_HOURS, _("In a day")),
            (MAX_OVERLAP_HOURS, _("In a week")),
        ],
    )
