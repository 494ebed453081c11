from django.apps import AppConfig


class DevelopersConfig(AppConfig):
    name = "dashboard.developers"

    def ready(self) -> None:
        from dashboard.developers.mail import mail_owners
        from plugipay.webhooks.hooks import endpoint_switched_off

        endpoint_switched_off.connect(mail_owners)
