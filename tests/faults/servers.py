"""A PostgreSQL and a Redis that belong to one run, so that it may break them. Use each in a `with`."""

import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import redis

from tests.support.installation import free_port
from tests.support.waiting import PATIENCE_SECONDS, eventually

PG_CTL = shutil.which("pg_ctl") or max(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"), default=None)
ARE_INSTALLED = bool(PG_CTL and shutil.which("redis-server"))


class OwnPostgreSQL:
    def __enter__(self):
        # It refuses to run as root, and another user cannot enter pytest's folders.
        self._user = "postgres" if os.getuid() == 0 else None
        self._folder = tempfile.mkdtemp(prefix="plugipay-faults-")
        if self._user:
            shutil.chown(self._folder, self._user)
        try:
            self._control("initdb", "-o", "-A trust -U plugipay -E UTF8 --no-locale --no-sync")
            self._port = free_port()
            self.url = f"postgres://plugipay@127.0.0.1:{self._port}/postgres"
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception):
        with suppress(AssertionError):
            self.crash()
        shutil.rmtree(self._folder)

    def start(self):
        self._control("start", "--log=log", "-o", f"-h 127.0.0.1 -p {self._port} -k {self._folder}")

    def crash(self):
        """With no checkpoint, so that the next start must recover from the log."""
        self._control("stop", "--mode=immediate")

    def _control(self, *arguments):
        command = [PG_CTL, "--silent", f"--timeout={PATIENCE_SECONDS}", "-D", self._folder, *arguments]
        done = subprocess.run(command, cwd=self._folder, user=self._user, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr


class OwnRedis:
    def __init__(self, folder):
        self._folder, self._port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *exception):
        self.kill()

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        self._process = subprocess.Popen(command, cwd=self._folder, stdout=subprocess.DEVNULL)
        eventually(self._answers, "Redis to start")

    def kill(self):
        self._process.kill()
        self._process.wait()

    def empty(self):
        """How many keys were lost."""
        with redis.Redis.from_url(self.url) as client:
            return client.pipeline().dbsize().flushall().execute()[0]

    def _answers(self):
        assert self._process.poll() is None, "Redis ended."
        with suppress(redis.ConnectionError), redis.Redis.from_url(self.url) as client:
            return client.info("server")["process_id"] == self._process.pid
        return False
