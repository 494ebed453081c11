from django.apps import AppConfig


class DevelopersConfig(AppConfig):
    name = "dashboard.developers"

    def ready(self) -> None:
        from dashboard.developers.mail import mail_owners, withdraw_once_resumed
        from plugipay.mail.hooks import before_delivery
        from plugipay.webhooks.hooks import endpoint_switched_off

        endpoint_switched_off.connect(mail_owners)
        before_delivery.connect(withdraw_once_resumed)
