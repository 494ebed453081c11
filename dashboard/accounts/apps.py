from importlib import import_module

from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "dashboard.accounts"

    def ready(self) -> None:
        from dashboard.accounts.mail import queue_invitation
        from plugipay.workspaces.services.invitations import link_issued

        link_issued.connect(queue_invitation)
        import_module("dashboard.accounts.receivers")
