from typing import Any

from django.core.management.base import BaseCommand, CommandError

from plugipay.ledger.verification import find_discrepancies


class Command(BaseCommand):
    help = "Check numbers, totals, receipts and the ledger against each other. Safe while the server runs."

    def handle(self, *args: Any, **options: Any) -> None:
        discrepancies = find_discrepancies()
        for problem in discrepancies:
            self.stdout.write(problem)
        if discrepancies:
            raise CommandError(f"The books do not agree. Discrepancies found: {len(discrepancies)}.")
        self.stdout.write("The books agree.")
