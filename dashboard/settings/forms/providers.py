from typing import Any

from django import forms
from django.utils.translation import gettext as _
from pydantic.alias_generators import to_camel

from dashboard.forms import DashboardForm, TextField
from dashboard.settings.providers import PROVIDERS
from payments.adapters.base import AdapterSettings
from payments.adapters.registry import KINDS
from plugipay.api.inputs import parse
from plugipay.core.errors import InvalidInput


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

    def settings(self, *, is_test: bool) -> AdapterSettings:
        values = self.saved.model_dump(by_alias=True) if self.saved else {}
        for name, typed in self.cleaned_data.items():
            if typed:
                values[to_camel(name)] = typed
            elif name not in self.model.secrets:
                values.pop(to_camel(name), None)
        try:
            return parse(self.model, values).for_mode(is_test=is_test)
        except InvalidInput as refusal:
            # The message goes beside its field, so it needs no API name in front.
            message = refusal.message.removeprefix(f"{refusal.field}: ")
            raise InvalidInput(message, field=refusal.field) from None
