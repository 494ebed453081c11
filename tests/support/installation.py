"""A real installation in a scratch folder, run through its own commands."""

import json
import os
import re
import socket
import subprocess
import sys
import uuid
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import psycopg
import redis

from tests.support.waiting import eventually

MANAGE = Path(__file__).resolve().parents[2] / "manage.py"
DATABASE_URL = os.environ.get("PLUGIPAY_TEST_DATABASE_URL", "")
REDIS_URL = os.environ.get("PLUGIPAY_TEST_REDIS_URL", "")
PROVIDER_SETTINGS = ("PLUGIPAY_XENDIT_URL", "PLUGIPAY_MIDTRANS_URL", "PLUGIPAY_PAYPAL_URL")

# Starting a command takes a second, so workspaces are made in batches.
MAKE_WORKSPACES = """
import json, uuid
from decimal import Decimal
from django.contrib.auth.hashers import make_password
from plugipay.runtime.provision import provision
from plugipay.workspaces.models import User
hashed, keys = make_password({password!r}), []
for _ in range(20):
    owner = User.objects.create(email=f"pemilik-{{uuid.uuid4().hex[:6]}}@kopisenja.example", password=hashed)
    made = provision(name="Kopi Senja", email=owner.email, mode={mode!r}, tax_rate=Decimal({rate!r}))
    keys.append([made.tenant.workspace.pk, made.key_id, made.secret, owner.email])
print(json.dumps(keys))
"""
OWNER_PASSWORD = "a-long-test-password"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@dataclass(frozen=True)
class Key:
    account_id: str
    key_id: str
    secret: str
    owner_email: str = "pemilik@kopisenja.example"


class Process:
    """A command that keeps running."""

    def __init__(self, installation, *arguments):
        self._log = installation.folder / f"{arguments[0]}-{uuid.uuid4().hex[:8]}.log"
        with self._log.open("w") as log:
            self.popen = subprocess.Popen(
                [*installation.program, *arguments],
                cwd=installation.folder,
                env=installation.env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    @property
    def output(self):
        return self._log.read_text()

    def wait_for(self, pattern):
        def printed():
            assert self.popen.poll() is None, f"The command ended:\n{self.output}"
            return re.search(pattern, self.output)

        return eventually(printed, f"the output {pattern!r}")

    def stop(self):
        self.popen.terminate()
        return self.popen.wait(30)


class Installation:
    """Use it in a `with`. Keyword arguments are environment variables."""

    program = (sys.executable, MANAGE)

    def __init__(self, folder, **env):
        self.folder = Path(folder)
        self.folder.mkdir(exist_ok=True)
        self.data_dir = self.folder / "data"
        self.url = self.server = self._database = None
        self._processes = []
        self._spare_keys = {}
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("PLUGIPAY_")}
        self.env = {
            **inherited,
            "DJANGO_SETTINGS_MODULE": "plugipay.settings",
            "PLUGIPAY_DATA_DIR": str(self.data_dir),
            "PLUGIPAY_SWEEP_SECONDS": "0.5",
            "PLUGIPAY_DNS_SERVER": "off",
            # Webhook receivers listen on loopback.
            "PLUGIPAY_ALLOW_PRIVATE_URLS": "true",
            # Several installations and the race tests share PostgreSQL's hundred connections.
            "PLUGIPAY_WEB_THREADS": "6",
            "DATABASE_URL": "",
            "REDIS_URL": REDIS_URL,
            "EMAIL_URL": "",
            "SECRET_KEY": "",
            **{name: value for name, value in os.environ.items() if name in PROVIDER_SETTINGS},
            **env,
        }
        if DATABASE_URL and "DATABASE_URL" not in env:
            self._database = f"plugipay_live_{uuid.uuid4().hex}"
            _administer(f"CREATE DATABASE {self._database}")
            self.env["DATABASE_URL"] = urlsplit(DATABASE_URL)._replace(path=f"/{self._database}").geturl()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for process in self._processes:
            process.stop()
        if REDIS_URL and self.env["REDIS_URL"] == REDIS_URL and self._processes:
            self._clear_redis()
        if self._database:
            _administer(f"DROP DATABASE {self._database} WITH (FORCE)")

    def spawn(self, *arguments):
        self._processes.append(Process(self, *arguments))
        return self._processes[-1]

    def start(self, *arguments, command="up"):
        """Serve on a free port, and return once it is ready."""
        self.server = self.spawn(command, "--port", "0", *arguments)
        self.url = self.server.wait_for(r"running at (\S+) ")[1]
        httpx.get(f"{self.url}/healthz", timeout=30, trust_env=False).raise_for_status()
        return self

    def stop(self):
        return self.server.stop()

    def run(self, *arguments, check=True):
        command = [*self.program, *arguments]
        done = subprocess.run(
            command, cwd=self.folder, env=self.env, capture_output=True, text=True, timeout=120
        )
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    def python(self, code):
        """What this code prints, run with the installation's settings."""
        return self.run("shell", "--no-imports", "--command", code).stdout.strip()

    def create_workspace(self, *, live=False, tax_rate="0"):
        """The full-scope key of a new, empty workspace named Kopi Senja."""
        spare = self._spare_keys.setdefault((live, tax_rate), [])
        if not spare:
            code = MAKE_WORKSPACES.format(
                mode="live" if live else "test", rate=tax_rate, password=OWNER_PASSWORD
            )
            spare.extend(json.loads(self.python(code)))
        return Key(*spare.pop())

    def create_workspace_with_command(self):
        """Slower, but works before the first start."""
        done = self.run(
            "create_workspace", "--name=Kopi Senja", "--email=pemilik@kopisenja.example", "--json"
        )
        made = json.loads(done.stdout)
        return Key(made["accountId"], made["keyId"], made["secret"])

    def http(self, key=None):
        headers = {"Authorization": f"Bearer {key.secret}"} if key else {}
        return httpx.Client(base_url=self.url, headers=headers, timeout=60, trust_env=False)

    def _clear_redis(self):
        prefix = self.python("from plugipay.core.celery import redis_key_prefix; print(redis_key_prefix())")
        assert prefix.startswith("plugipay:")
        with redis.Redis.from_url(REDIS_URL) as client:
            for name in client.scan_iter(f"{prefix}*"):
                client.delete(name)


def _administer(statement):
    with psycopg.connect(DATABASE_URL, autocommit=True) as connection:
        connection.execute(statement)
