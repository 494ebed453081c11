from django.core.management import BaseCommand


class RuntimeCommand(BaseCommand):
    # CI runs the system checks; here they would only slow each start.
    requires_system_checks = ()

    def say(self, text: str) -> None:
        """Print at once, also into a pipe."""
        self.stdout.write(text)
        self.stdout.flush()


def first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0]
