from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from dashboard.forms import DashboardForm, TextField, currency_choices
from payments.adapters.manual import ManualSettings
from plugipay.api.inputs import parse
from plugipay.documents.images import MAX_IMAGE_BYTES

MAX_ACCOUNTS = 10
ACCOUNT_PARTS = {
    "bankName": (_("Bank"), 100),
    "accountNumber": (_("Account number"), 50),
    "accountHolder": (_("Account holder"), 255),
}
IMAGE_TOO_LARGE = _("The image is larger than the limit of 5 MB.")


class TransfersForm(DashboardForm):
    """The saved bank accounts, and one blank row for the next."""

    instructions = TextField(
        label=_("Instructions"),
        rows=3,
        max_length=500,
        help_text=_("Optional. For example: put the invoice number in the transfer note."),
    )
    remove_qris = forms.BooleanField(label=_("Remove the QRIS image"), required=False)
    qris = forms.FileField(
        label=_("QRIS image"),
        required=False,
        help_text=_(
            "The code from your bank or e-wallet, for up to Rp10.000.000. PNG, JPEG or WebP, up to 5 MB."
        ),
        widget=forms.FileInput(
            {
                "accept": "image/png,image/jpeg,image/webp",
                "data-max-bytes": MAX_IMAGE_BYTES,
                "data-too-large": IMAGE_TOO_LARGE,
            }
        ),
    )

    def __init__(self, data: Any, files: Any, *, saved: ManualSettings, upload_stopped: bool) -> None:
        super().__init__(data, files, initial={"instructions": saved.instructions})
        self.saved, self.upload_stopped = saved, upload_stopped
        accounts = [account.model_dump(by_alias=True) for account in saved.bank_accounts]
        # What was sent counts, even if the saved accounts changed meanwhile.
        sent = [row for row in range(MAX_ACCOUNTS) if data and f"bankName_{row}" in data]
        self.rows = sent or list(range(min(len(accounts) + 1, MAX_ACCOUNTS)))
        currencies = currency_choices()
        for row in self.rows:
            for part, (label, length) in ACCOUNT_PARTS.items():
                self.fields[f"{part}_{row}"] = TextField(label=label, max_length=length)
            self.fields[f"currency_{row}"] = forms.ChoiceField(
                label=_("Currency"), choices=currencies, required=False
            )
            if row < len(accounts):
                self.initial.update({f"{part}_{row}": value for part, value in accounts[row].items()})
                self.fields[f"remove_{row}"] = forms.BooleanField(
                    label=_("Remove this account"), required=False
                )

    def account_rows(self) -> list[dict[str, forms.BoundField]]:
        parts = (*ACCOUNT_PARTS, "currency", "remove")
        return [
            {part: self[f"{part}_{row}"] for part in parts if f"{part}_{row}" in self.fields}
            for row in self.rows
        ]

    def clean_qris(self) -> Any:
        if self.upload_stopped:
            raise forms.ValidationError(IMAGE_TOO_LARGE)
        return self.cleaned_data["qris"]

    def clean(self) -> None:
        values, self.accounts = self.cleaned_data, []
        for row in self.rows:
            account = {part: values.get(f"{part}_{row}") for part in ACCOUNT_PARTS}
            if values.get(f"remove_{row}") or not any(account.values()):
                continue
            for name in (f"{part}_{row}" for part, typed in account.items() if not typed):
                if name not in self.errors:
                    self.add_error(name, _("A customer needs this to make the transfer."))
            self.accounts.append({**account, "currency": values.get(f"currency_{row}") or "IDR"})

    def settings(self, new_qris_url: str | None) -> ManualSettings:
        kept = None if self.cleaned_data["remove_qris"] else self.saved.static_qr_image_url
        values = {
            "bankAccounts": self.accounts,
            "staticQrImageUrl": new_qris_url or kept,
            "instructions": self.cleaned_data["instructions"],
        }
        return parse(ManualSettings, values)
