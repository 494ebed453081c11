"""Calling a published client in its own virtual environment, as if it were imported here.

Resources come back as their `raw` dict, and a page as `{data, cursor, has_more}`.
"""

import pickle
import subprocess
from pathlib import Path

import pytest

ENVIRONMENTS = Path(__file__).resolve().parents[2] / ".venv-clients"
HOST = Path(__file__).with_name("published_client_host.py")


class ClientError(Exception):
    """The client raised its own error type."""

    def __init__(self, status, code, message, request_id):
        super().__init__(f"{status} {code}: {message}")
        self.status, self.code, self.message, self.request_id = status, code, message, request_id


class PublishedPackage:
    def __init__(self, distribution, factory):
        """`factory` names the client's class, such as `plugipay:PlugipayClient`."""
        self.distribution = distribution
        python = ENVIRONMENTS / distribution / "bin" / "python"
        if not python.exists():
            pytest.fail(f"{distribution} is not installed. Run scripts/test once.", pytrace=False)
        # Isolated, so that our own `plugipay` cannot shadow the client's.
        self._host = subprocess.Popen(
            [python, "-I", HOST, factory], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._host.communicate(timeout=30)

    def client(self, **options):
        return Remote(self, options, ())

    def call(self, *request):
        pickle.dump(request, self._host.stdin)
        self._host.stdin.flush()
        outcome, value = pickle.load(self._host.stdout)
        if outcome == "refused":
            raise ClientError(*value)
        assert outcome == "returned", value
        return value


class Remote:
    def __init__(self, package, options, path):
        self._package, self._options, self._path = package, options, path

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return Remote(self._package, self._options, (*self._path, name))

    def __call__(self, *args, **kwargs):
        return self._package.call(self._options, self._path, args, kwargs)
