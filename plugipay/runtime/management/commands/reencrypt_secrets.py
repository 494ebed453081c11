from argparse import ArgumentParser
from typing import Any

from django.apps import apps

from plugipay.runtime import key_check
from plugipay.runtime.command import RuntimeCommand
from plugipay.runtime.database import require_current_schema
from plugipay.runtime.reencryption import reencrypt, resign_sessions


class Command(RuntimeCommand):
    help = "Move every stored secret from SECRET_KEY_FALLBACKS to SECRET_KEY. Safe while running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--forget-lost-keys",
            action="store_true",
            help="Let Plugipay start although an earlier key is gone. Its secrets stay unreadable.",
        )

    def handle(self, *args: Any, forget_lost_keys: bool, **options: Any) -> None:
        require_current_schema()
        if forget_lost_keys:
            key_check.forget_lost_keys()
        key_check.require_known_keys()
        resign_sessions()
        outcome = reencrypt(apps.get_models())
        for column, count in sorted(outcome.unreadable.items()):
            self.say(f"Left as they are, since no key reads them: {count} in {column}")
        self.say(f"Re-encrypted {outcome.moved.total()} values. SECRET_KEY_FALLBACKS can now be removed.")
