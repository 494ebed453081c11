from django.apps import AppConfig


class ReceiptsConfig(AppConfig):
    name = "receipts"

    def ready(self) -> None:
        from plugipay.ledger.verification import book_checks
        from plugipay.mail.hooks import before_delivery, message_accepted
        from receipts.services.send import note_receipt_sent, withdraw_once_void
        from receipts.verification import receipt_discrepancies

        before_delivery.connect(withdraw_once_void)
        message_accepted.connect(note_receipt_sent)
        book_checks.connect(receipt_discrepancies)
