from typing import Any

from django import forms
from django.utils.translation import gettext as _
from pydantic.alias_generators import to_camel

from dashboard.forms import DashboardForm, TextField
from dashboard.settings.providers import PROVIDERS
from payments.adapters.base import AdapterSettings, ChannelSettings
from payments.adapters.registry import KINDS
from payments.services.refused_channels import channel_label
from plugipay.api.inputs import parse
from plugipay.core.errors import InvalidInput

SHOWS_CHOICES = "shows_choices"


class ProviderForm(DashboardForm):
    """A secret is never sent back to the browser, and one left blank stays as it was."""

    def __init__(self, kind: str, saved: AdapterSettings | None, data: Any) -> None:
        super().__init__(data)
        self.model, self.saved = KINDS[kind].settings, saved
        for name, (label, where) in PROVIDERS[kind].keys.items():
            value, is_secret = getattr(saved, name, None), name in self.model.secrets
            attrs = {"autocomplete": "new-password" if is_secret else "off", "spellcheck": "false"}
            if is_secret and value:
                attrs["placeholder"] = _("Saved. Leave blank to keep it.")
            self.fields[name] = TextField(
                label=label,
                help_text=where,
                max_length=500,
                required=self.model.model_fields[name].is_required() and not (is_secret and value),
                initial=None if is_secret else value,
                widget=(forms.PasswordInput if is_secret else forms.TextInput)(attrs),
            )
        # An unticked box sends nothing, so only a form that showed the boxes may change them.
        if issubclass(self.model, ChannelSettings) and (data is None or SHOWS_CHOICES in data):
            self._add_choices(self.model, KINDS[kind].label)

    def _add_choices(self, model: type[ChannelSettings], provider: str) -> None:
        self.fields[SHOWS_CHOICES] = forms.BooleanField(initial=True, widget=forms.HiddenInput)
        advice = _("Tick only those that are activated in your %(provider)s account.")
        self.fields["channels"] = forms.MultipleChoiceField(
            label=_("Channels to offer"),
            help_text=advice % {"provider": provider},
            choices=[(each.code, channel_label(each)) for each in model.all_channels],
            initial=getattr(self.saved, "channels", None) or [each.code for each in model.all_channels],
            error_messages={"required": _("Tick at least one channel, or switch this provider off.")},
            widget=forms.CheckboxSelectMultiple({"class": "channel-choices"}),
        )
        if "skip_three_ds" in model.model_fields:
            self.fields["skip_three_ds"] = forms.BooleanField(
                label=_("Charge saved cards without 3-D Secure"),
                help_text=_("This needs Optional 3DS, which Xendit must switch on for your account."),
                initial=getattr(self.saved, "skip_three_ds", None),
                required=False,
            )

    def settings(self, *, is_test: bool) -> AdapterSettings:
        values = self.saved.model_dump(by_alias=True) if self.saved else {}
        for name, typed in self.cleaned_data.items():
            if name == SHOWS_CHOICES:
                continue
            if typed or typed is False:
                values[to_camel(name)] = typed
            elif name not in self.model.secrets:
                values.pop(to_camel(name), None)
        if values.get("channels") and len(values["channels"]) == len(getattr(self.model, "all_channels", ())):
            values["channels"] = None
        try:
            return parse(self.model, values).for_mode(is_test=is_test)
        except InvalidInput as refusal:
            # The message goes beside its field, so it needs no API name in front.
            message = refusal.message.removeprefix(f"{refusal.field}: ")
            raise InvalidInput(message, field=refusal.field) from None
