"""`{% load dashboard_settings %}`"""

from typing import Any

from django import forms, template
from django.utils.translation import gettext as _

register = template.Library()


@register.inclusion_tag("dashboard/settings/test_mode_differs.html", takes_context=True)
def test_mode_differs(context: template.RequestContext, form: forms.Form | None) -> dict[str, Any]:
    """The form's fields that a test key has set otherwise. They must be named as `Workspace`'s are."""
    request: Any = context.request
    overrides = request.tenant.workspace.test_overrides
    fields = form.fields.items() if form else ()
    return {
        "differences": [
            (field.label, _in_words(field, overrides[name])) for name, field in fields if name in overrides
        ]
    }


def _in_words(field: forms.Field, value: Any) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if value in (None, ""):
        return _("Not set")
    if isinstance(field, forms.FileField):
        return _("Another image")
    return str(dict(getattr(field, "choices", ())).get(value) or field.prepare_value(value))
