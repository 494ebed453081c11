"""Calling a function in a process that has an installation's settings."""

import importlib
import json
import subprocess
import sys
from typing import Any

from tests.support.installation import Installation


def call_inside(installation: Installation, function: str, *arguments: object) -> Any:
    """`function` is a dotted path. Its arguments and result pass as JSON."""
    command = [sys.executable, "-m", __name__, function, json.dumps(arguments)]
    env = {**installation.env, "PLUGIPAY_LOG_LEVEL": "warning"}
    done = subprocess.run(command, env=env, cwd=installation.folder, stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)


if __name__ == "__main__":
    import django

    django.setup()
    module, _, name = sys.argv[1].rpartition(".")
    json.dump(getattr(importlib.import_module(module), name)(*json.loads(sys.argv[2])), sys.stdout)
