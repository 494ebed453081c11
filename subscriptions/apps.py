from django.apps import AppConfig


class SubscriptionsConfig(AppConfig):
    name = "subscriptions"

    def ready(self) -> None:
        from invoices.hooks import invoice_changed, subscription_customer
        from payments.hooks import card_saved, charge_failed
        from plugipay.ledger.verification import book_checks
        from plugipay.mail.hooks import before_delivery, reasons_to_keep
        from plugipay.workspaces.demo import seed_demo
        from subscriptions.demo import seed_subscriptions
        from subscriptions.selectors import customer_id_of
        from subscriptions.services import dunning, kept_mail, recheck_mail
        from subscriptions.verification import subscription_discrepancies

        invoice_changed.connect(dunning.follow_invoice)
        subscription_customer.connect(customer_id_of)
        charge_failed.connect(dunning.follow_failed_charge)
        card_saved.connect(dunning.follow_new_card)
        before_delivery.connect(recheck_mail.recheck_failure_mail)
        reasons_to_keep.connect(kept_mail.reason_to_keep)
        book_checks.connect(subscription_discrepancies)
        seed_demo.connect(seed_subscriptions)
