"""Admin forms that accept what the API accepts, and save through a service."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.http import HttpRequest, HttpResponse
from pydantic import ValidationError
from pydantic.alias_generators import to_camel

from plugipay.api.inputs import Body
from plugipay.core.admin_base import UndeletableAdmin
from plugipay.core.errors import Refusal


class ApiRulesForm(forms.ModelForm):
    # For each form field, the request body and the field in it whose rules apply.
    rules: ClassVar[Mapping[str, tuple[type[Body], str]]]
    refusal: ClassVar[Refusal | None] = None

    def clean(self) -> None:
        super().clean()
        for name in self.rules.keys() & self.cleaned_data.keys():
            body, field = self.rules[name]
            try:
                parsed = body.model_validate({to_camel(field): _as_json(self.cleaned_data[name])})
            except ValidationError as error:
                self.add_error(name, error.errors()[0]["msg"].removeprefix("Value error, ") + ".")
            else:
                self.cleaned_data[name] = getattr(parsed, field)
        if self.refusal:
            named = (name for name in self.fields if to_camel(name) == self.refusal.field)
            self.add_error(next(named, None), self.refusal.message)

    def changes(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if value != self.initial.get(name)}


def _as_json(value: object) -> object:
    if isinstance(value, str):
        return value.replace("\r\n", "\n")
    return float(value) if isinstance(value, Decimal) else value


class ServiceFormAdmin(UndeletableAdmin):
    """When the service in `save_model` refuses, the form comes back as typed, with the reason."""

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            return super().changeform_view(request, *args, **kwargs)
        except Refusal as refusal:
            vars(request)["refusal"] = refusal
            return super().changeform_view(request, *args, **kwargs)

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        # Django makes a new form class for each call, so this is the request's own.
        form: Any = super().get_form(request, *args, **kwargs)
        form.refusal = vars(request).get("refusal")
        return form
