from argparse import ArgumentParser
from typing import Any

from allauth.mfa.models import Authenticator
from django.core.management import BaseCommand, CommandError
from django.db import transaction

from plugipay.workspaces.models import User
from plugipay.workspaces.services.accounts import audit_account
from plugipay.workspaces.tenancy import SYSTEM


class Command(BaseCommand):
    help = "Turn off two-step sign-in for someone who has lost both their phone and their recovery codes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    @transaction.atomic
    def handle(self, *, email: str, **options: Any) -> None:
        user = User.objects.filter(email=email.lower()).first()
        if user is None:
            raise CommandError(f"No account has the address {email}.")
        removed, _by_model = Authenticator.objects.filter(user=user).delete()
        if removed:
            audit_account(user, "two_step.disabled", by=SYSTEM)
        self.stdout.write(f"Two-step sign-in is {'now' if removed else 'already'} off for {user.email}.")
