from django.apps import AppConfig


class ReceivablesConfig(AppConfig):
    name = "receivables"

    def ready(self) -> None:
        from plugipay.ledger.verification import book_checks
        from plugipay.mail.hooks import before_delivery
        from receivables.services.recheck import recheck_reminder
        from receivables.services.send_statement import recheck_statement
        from receivables.verification import reminder_discrepancies, statement_discrepancies

        before_delivery.connect(recheck_reminder)
        before_delivery.connect(recheck_statement)
        book_checks.connect(statement_discrepancies)
        book_checks.connect(reminder_discrepancies)
