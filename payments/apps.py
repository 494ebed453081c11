from django.apps import AppConfig


class PaymentsConfig(AppConfig):
    name = "payments"

    def ready(self) -> None:
        from invoices.hooks import invoice_changed, payment_panels, transfer_details
        from payments import verification
        from payments.services import recheck_mail
        from payments.services.end_session import cancel_outdated_session
        from payments.services.refund_outcome import refund_references
        from payments.transfers import invoice_transfer_details
        from payments.views.panel import invoice_panel
        from plugipay.ledger.references import source_references
        from plugipay.ledger.verification import book_checks, ledger_sources
        from plugipay.mail.hooks import before_delivery

        invoice_changed.connect(cancel_outdated_session)
        payment_panels.connect(invoice_panel)
        transfer_details.connect(invoice_transfer_details)
        before_delivery.connect(recheck_mail.recheck_transfer_mail)
        before_delivery.connect(recheck_mail.recheck_failed_refund_mail)
        before_delivery.connect(recheck_mail.recheck_refund_mail)
        before_delivery.connect(recheck_mail.recheck_refused_channel_mail)
        book_checks.connect(verification.session_discrepancies)
        book_checks.connect(verification.invoice_session_discrepancies)
        book_checks.connect(verification.refund_discrepancies)
        book_checks.connect(verification.refund_reference_discrepancies)
        source_references.connect(refund_references)
        ledger_sources.connect(verification.session_sources)
        ledger_sources.connect(verification.refund_sources)
