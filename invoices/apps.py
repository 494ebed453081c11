from django.apps import AppConfig


class InvoicesConfig(AppConfig):
    name = "invoices"

    def ready(self) -> None:
        from invoices.demo import seed_invoices
        from invoices.verification import invoice_breaks, invoice_sources
        from plugipay.ledger.verification import book_checks, ledger_sources
        from plugipay.workspaces.demo import seed_demo

        book_checks.connect(invoice_breaks)
        ledger_sources.connect(invoice_sources)
        seed_demo.connect(seed_invoices)
