from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.db import DatabaseError

from plugipay.runtime.backup.restore import restore_backup
from plugipay.runtime.command import RuntimeCommand, first_line


class Command(RuntimeCommand):
    help = "Fill an empty, stopped installation from a backup, then migrate it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="Made by `plugipay backup`.")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            manifest = restore_backup(file)
        except (OSError, DatabaseError) as error:
            raise CommandError(f"The restore did not finish: {first_line(error)}") from error
        if manifest.secret_keys[0] != settings.SECRET_KEY:
            self.say(
                "SECRET_KEY differs from the backup's, so stored secrets were re-encrypted under yours. "
                "Keys and hosted links still work; everyone must sign in again."
            )
        self.say(f"Restored the backup of {manifest.made_at}.")
