import re
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm, TextField
from dashboard.settings.forms.fields import ColorField
from plugipay.core.times import time_zone_names
from plugipay.documents.colors import DEFAULT_ACCENT
from plugipay.documents.images import MAX_IMAGE_BYTES
from plugipay.workspaces.models import Workspace

INDONESIAN_ZONES = {
    "Asia/Jakarta": "WIB · Jakarta (UTC+7)",
    "Asia/Makassar": "WITA · Makassar, Bali (UTC+8)",
    "Asia/Jayapura": "WIT · Jayapura (UTC+9)",
}
NPWP_LENGTHS = (15, 16)
LOGO_TOO_LARGE = _("That image is larger than 5 MB. Choose a smaller one.")
WORKSPACE_FIELDS = (
    "name",
    "email",
    "phone",
    "address",
    "tax_id",
    "time_zone",
    "locale",
    "tagline",
    "accent_color",
)


def time_zone_choices() -> list[Any]:
    others = sorted(time_zone_names() - set(INDONESIAN_ZONES))
    return [
        ("Indonesia", list(INDONESIAN_ZONES.items())),
        (_("Elsewhere"), [(name, name.replace("_", " ")) for name in others]),
    ]


class BusinessForm(DashboardForm):
    name = forms.CharField(label=_("Brand name"), max_length=255)
    email = forms.EmailField(
        label=_("Business email"),
        required=False,
        empty_value=None,
        max_length=254,
        help_text=_("Customers' replies go here."),
    )
    phone = TextField(label=_("Phone"), max_length=40)
    address = TextField(label=_("Address"), rows=3, max_length=500)
    tax_id = TextField(
        label="NPWP", max_length=40, help_text=_("16 digits, or the older 15. It is printed as you type it.")
    )
    time_zone = forms.ChoiceField(label=_("Time zone"), choices=time_zone_choices)
    locale = forms.ChoiceField(
        label=_("Language"),
        choices=settings.LANGUAGES,
        help_text=_("For documents and emails, unless a customer has their own."),
    )
    tagline = TextField(label=_("Tagline"), max_length=255)
    accent_color = ColorField(label=_("Accent colour"))
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    logo = forms.FileField(
        label=_("Logo"),
        required=False,
        help_text=_("PNG, JPEG or WebP, up to 5 MB."),
        widget=forms.FileInput(
            {
                "accept": "image/png,image/jpeg,image/webp",
                "data-max-bytes": MAX_IMAGE_BYTES,
                "data-too-large": LOGO_TOO_LARGE,
            }
        ),
    )

    def __init__(self, data: Any, files: Any, *, workspace: Workspace, upload_stopped: bool) -> None:
        super().__init__(data, files, initial={name: getattr(workspace, name) for name in WORKSPACE_FIELDS})
        self.fields["accent_color"].widget.attrs["placeholder"] = DEFAULT_ACCENT
        self.upload_stopped, self.saved_logo = upload_stopped, workspace.logo

    def clean_tax_id(self) -> str | None:
        typed = self.cleaned_data["tax_id"]
        if not typed or typed == self.initial["tax_id"]:
            return typed
        number = re.sub(r"^NPWP\s*:?\s*", "", typed, flags=re.IGNORECASE)
        digits = sum(character.isdigit() for character in number)
        # With letters it is another country's tax number, whose rules are not known here.
        if digits not in NPWP_LENGTHS and not any(character.isalpha() for character in number):
            raise forms.ValidationError(
                _("An NPWP has 16 digits, or 15 in the older form. This has %(count)d.") % {"count": digits}
            )
        return number

    def clean_logo(self) -> Any:
        if self.upload_stopped:
            raise forms.ValidationError(LOGO_TOO_LARGE)
        return self.cleaned_data["logo"]

    def changes(self) -> dict[str, object]:
        """Also what was left as it is, so that saving replaces whatever a test key set."""
        changed = {name: self.cleaned_data[name] for name in WORKSPACE_FIELDS if name in self.changed_data}
        return {
            **self.initial,
            **changed,
            "logo": None if self.cleaned_data["remove_logo"] else self.saved_logo,
        }
