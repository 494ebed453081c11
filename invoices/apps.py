from django.apps import AppConfig


class InvoicesConfig(AppConfig):
    name = "invoices"

    def ready(self) -> None:
        from invoices.demo import seed_invoices
        from invoices.reference_checks import reference_discrepancies
        from invoices.running_totals import parts_of_every_invoice
        from invoices.services.postings import sale_references
        from invoices.services.recheck_mail import recheck_credit_note_mail, recheck_invoice_mail
        from invoices.services.send import note_invoice_sent
        from invoices.storlaunch import STORLAUNCH_EVENT_TYPES, storlaunch_events
        from invoices.verification import invoice_discrepancies, invoice_sources
        from plugipay.ledger.references import source_references
        from plugipay.ledger.verification import book_checks, ledger_sources, total_sources
        from plugipay.mail.hooks import before_delivery, message_accepted
        from plugipay.webhooks.hooks import alias_types, event_aliases
        from plugipay.workspaces.demo import seed_demo

        book_checks.connect(invoice_discrepancies)
        book_checks.connect(reference_discrepancies)
        source_references.connect(sale_references)
        ledger_sources.connect(invoice_sources)
        total_sources.connect(parts_of_every_invoice)
        alias_types.connect(lambda: STORLAUNCH_EVENT_TYPES)
        event_aliases.connect(storlaunch_events)
        before_delivery.connect(recheck_invoice_mail)
        before_delivery.connect(recheck_credit_note_mail)
        message_accepted.connect(note_invoice_sent)
        seed_demo.connect(seed_invoices)
