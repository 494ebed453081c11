from typing import Any

from django.core.management.base import BaseCommand, CommandError

from plugipay.ledger.verification import find_breaks


class Command(BaseCommand):
    help = "Check numbers, totals, receipts and the ledger against each other. Safe while the server runs."

    def handle(self, *args: Any, **options: Any) -> None:
        breaks = find_breaks()
        for problem in breaks:
            self.stdout.write(problem)
        if breaks:
            raise CommandError(f"The books do not agree. Breaks found: {len(breaks)}.")
        self.stdout.write("The books agree.")
