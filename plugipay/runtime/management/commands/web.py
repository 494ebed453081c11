from argparse import ArgumentParser
from typing import Any

from plugipay.runtime.command import RuntimeCommand
from plugipay.runtime.database import require_migrated
from plugipay.runtime.listener import add_address_arguments, listen, served_url
from plugipay.runtime.settings_check import require_usable_settings
from plugipay.runtime.supervisor import supervise
from plugipay.runtime.web import web_programs


class Command(RuntimeCommand):
    help = "Run only the web server."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_address_arguments(parser)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        require_usable_settings()
        listener = listen(host, port)
        require_migrated()
        url = served_url(host, listener)
        supervise(
            web_programs(listener), started=lambda: self.say(f"Plugipay is running at {url} (web only).")
        )
