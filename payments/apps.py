from django.apps import AppConfig


class PaymentsConfig(AppConfig):
    name = "payments"

    def ready(self) -> None:
        from invoices.hooks import invoice_changed
        from payments import verification
        from payments.services.end_session import cancel_outdated_session
        from plugipay.ledger.verification import book_checks, ledger_sources

        invoice_changed.connect(cancel_outdated_session)
        book_checks.connect(verification.session_breaks)
        book_checks.connect(verification.refund_breaks)
        ledger_sources.connect(verification.session_sources)
        ledger_sources.connect(verification.refund_sources)
