import json
from argparse import ArgumentParser
from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.core.management import CommandError

from plugipay.core.errors import Conflict
from plugipay.runtime.command import RuntimeCommand
from plugipay.runtime.database import migrate
from plugipay.runtime.provision import Provisioned, provision
from plugipay.workspaces.people import has_account
from plugipay.workspaces.tenancy import Mode

RATE_HINT = "Give a fraction from 0 to 1, such as 0.11 for eleven percent."


class Arguments(forms.Form):
    name = forms.RegexField(
        r"\A[^\x00-\x1f\x7f\ud800-\udfff]*\Z",
        strip=True,
        max_length=255,
        error_messages={"invalid": "Give one line of plain text."},
    )
    email = forms.EmailField(max_length=254)
    password = forms.CharField(required=False, strip=False)
    tax_rate = forms.DecimalField(
        required=False,
        min_value=0,
        max_value=1,
        decimal_places=6,
        error_messages={"invalid": RATE_HINT, "min_value": RATE_HINT, "max_value": RATE_HINT},
    )

    def clean_password(self) -> str:
        password = self.cleaned_data["password"]
        if password and not has_account(self.cleaned_data.get("email", "")):
            validate_password(password)
        return password


class Command(RuntimeCommand):
    help = "Make a workspace, its owner and a key with every scope."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--name", required=True, help="The business's name.")
        parser.add_argument("--email", required=True, help="The owner, who may already have an account.")
        parser.add_argument("--password", help="For a new owner (default: a random one).")
        parser.add_argument("--live", action="store_true", help="Make a live key, not a test key.")
        parser.add_argument("--tax-rate", help="Switch PPN on at this rate, such as 0.11.")
        parser.add_argument(
            "--trust-account",
            action="store_true",
            help="You know that the existing account belongs to the owner of its address.",
        )
        parser.add_argument("--json", action="store_true", help="Print only {accountId, keyId, secret}.")

    def handle(self, *args: Any, **options: Any) -> None:
        migrate()
        arguments = Arguments(options)
        if not arguments.is_valid():
            problems = arguments.errors.items()
            raise CommandError(
                " ".join(f"--{name.replace('_', '-')}: {' '.join(map(str, said))}" for name, said in problems)
            )
        mode = Mode.LIVE if options["live"] else Mode.TEST
        try:
            made = provision(**arguments.cleaned_data, mode=mode, trust_account=options["trust_account"])
        except Conflict as refusal:
            raise CommandError(f"--email: {refusal.message}") from None
        if options["json"]:
            account_id = made.tenant.workspace.pk
            self.say(json.dumps({"accountId": account_id, "keyId": made.key_id, "secret": made.secret}))
        else:
            self._describe(made, password_was_given=bool(options["password"]))

    def _describe(self, made: Provisioned, *, password_was_given: bool) -> None:
        self.say(f"Workspace  {made.tenant.workspace.name} ({made.tenant.workspace.pk})")
        self.say(f"Owner      {made.owner.email}")
        if made.password is None:
            self.say("Password   unchanged, since this owner already had an account")
        elif not password_was_given:
            self.say(f"Password   {made.password}")
        self.say(f"Key        {made.key_id}")
        self.say(f"Secret     {made.secret} (shown only this once)")
