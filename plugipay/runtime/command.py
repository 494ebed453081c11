from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from plugipay.config.redaction import redact


class RuntimeCommand(BaseCommand):
    # CI runs the system checks; here they would only slow each start.
    requires_system_checks = ()

    def say(self, text: str) -> None:
        """Print at once, also into a pipe."""
        self.stdout.write(text)
        self.stdout.flush()


def first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0]


def cause_of(error: BaseException) -> str:
    """One line, as free of secrets as the log is."""
    logging: Any = settings.LOGGING
    return redact(f"{type(error).__name__}: {first_line(error)}", logging["formatters"]["line"]["secrets"])
