from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.shortcuts import resolve_url

from plugipay.core.links import public_url
from plugipay.core.outbox.jobs import Queue
from plugipay.runtime.beat import beat_programs
from plugipay.runtime.command import RuntimeCommand
from plugipay.runtime.database import migrate
from plugipay.runtime.listener import add_address_arguments, listen, served_url
from plugipay.runtime.mail_check import mail_warning
from plugipay.runtime.provision import Provisioned, provision_first_run
from plugipay.runtime.settings_check import require_usable_settings
from plugipay.runtime.supervisor import supervise
from plugipay.runtime.web import web_programs
from plugipay.runtime.workers import worker_programs

WELCOME = """
Welcome to Plugipay. The password and the secret are shown only this once.

  Sign in   {login_url}
  Email     {email}
  Password  {password}

  Test key  {key_id}
  Secret    {secret}

  curl {url}/v1/invoices -H 'Authorization: Bearer {secret}'

"""


class Command(RuntimeCommand):
    help = "Migrate, then run the web server, the workers and beat until Ctrl-C."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_address_arguments(parser)
        parser.add_argument("--no-demo", action="store_true", help="Leave the first workspace empty.")

    def handle(self, *args: Any, host: str, port: int, no_demo: bool, **options: Any) -> None:
        require_usable_settings()
        listener = listen(host, port)
        url = served_url(host, listener)
        migrate()
        if first_run := provision_first_run(demo=not no_demo):
            self._welcome(first_run, url)
        if warning := mail_warning():
            self.say(warning)
        supervise(
            {**web_programs(listener), **worker_programs(Queue), **beat_programs()},
            started=lambda: self.say(f"Plugipay is running at {url} (Ctrl-C stops it)."),
        )

    def _welcome(self, made: Provisioned, url: str) -> None:
        self.say(
            WELCOME.format(
                login_url=public_url(resolve_url(settings.LOGIN_URL)),
                email=made.owner.email,
                password=made.password or "(unchanged)",
                key_id=made.key_id,
                secret=made.secret,
                url=url,
            )
        )
