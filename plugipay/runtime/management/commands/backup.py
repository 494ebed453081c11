import signal
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.db import DatabaseError

from plugipay.runtime.backup.create import create_backup
from plugipay.runtime.command import RuntimeCommand, first_line


class Command(RuntimeCommand):
    help = "Copy the database, the files and SECRET_KEY into one file. Plugipay may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="Replaced, if it exists, once the new backup is whole.")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if file.exists() and not file.is_file():
            raise CommandError(f"{file} is not a plain file. Give a name such as plugipay.tar.gz.")
        if not file.parent.is_dir():
            raise CommandError(f"There is no folder {file.parent}.")
        # Leave by way of the clean-up.
        signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
        try:
            copied = create_backup(file)
        except (OSError, DatabaseError) as error:
            raise CommandError(f"No backup was made: {first_line(error)}") from error
        self.say(f"Wrote {file} ({file.stat().st_size:,} bytes). It holds every secret, so keep it private.")
        # Beside PostgreSQL, a mistyped data folder is a new and empty one.
        if not copied:
            self.stderr.write(
                "It holds no logo, proof or PDF. "
                "If you have any, check PLUGIPAY_DATA_DIR and PLUGIPAY_S3_BUCKET."
            )
