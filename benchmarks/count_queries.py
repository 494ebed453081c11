"""Counts each request's statements by serving it in a process of its own, under the same settings."""

import pickle
import subprocess
import sys
from collections.abc import Mapping

from benchmarks.client import Request


def count_queries(requests: Mapping[str, Request], env: Mapping[str, str]) -> dict[str, int]:
    command = [sys.executable, "-m", __name__]
    env = {**env, "PLUGIPAY_LOG_LEVEL": "warning"}
    done = subprocess.run(
        command, input=pickle.dumps(dict(requests)), env=env, stdout=subprocess.PIPE, check=True
    )
    return pickle.loads(done.stdout)


def _count(request: Request) -> int:
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    client = Client()
    # The first time may note the key's use or the customer's visit.
    for _ in range(2):
        with CaptureQueriesContext(connection) as queries:
            response = client.generic(
                request.method, request.path, request.body, "application/json", headers=request.headers()
            )
    if response.status_code not in request.statuses:
        raise RuntimeError(f"{request.path} answered {response.status_code}")
    return len(queries)


if __name__ == "__main__":
    import django

    django.setup()
    counts = {name: _count(request) for name, request in pickle.load(sys.stdin.buffer).items()}
    pickle.dump(counts, sys.stdout.buffer)
