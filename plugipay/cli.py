"""The `plugipay` console script."""

import io
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "plugipay.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A report that names a customer must not fail in an ASCII locale, after its work is saved.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        execute_from_command_line(["plugipay", *sys.argv[1:]])
    except ImproperlyConfigured as error:
        sys.exit(str(error))
