from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from plugipay.core.outbox.jobs import Queue
from plugipay.runtime.command import RuntimeCommand
from plugipay.runtime.database import require_migrated
from plugipay.runtime.mail_check import mail_warning
from plugipay.runtime.settings_check import require_usable_settings
from plugipay.runtime.supervisor import supervise
from plugipay.runtime.workers import worker_programs


class Command(RuntimeCommand):
    help = "Run only workers, one process for each queue."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--queues", nargs="+", default=list(Queue), help=f"Any of {', '.join(Queue)} (default: all)."
        )

    def handle(self, *args: Any, queues: list[str], **options: Any) -> None:
        names = " ".join(queues).replace(",", " ").split()
        if not names or set(names) - set(Queue):
            raise CommandError(f"--queues takes any of {', '.join(Queue)}, not {' '.join(queues)!r}.")
        require_usable_settings()
        require_migrated()
        if Queue.MAIL in names and (warning := mail_warning()):
            self.say(warning)
        supervise(
            worker_programs(map(Queue, names)),
            started=lambda: self.say(f"Workers are running for: {', '.join(names)}."),
        )
