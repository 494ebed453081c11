"""A package that only a development tool brings along is missing from a real installation."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Each is a part of the declared package, which chooses its version.
PARTS = {"botocore": "boto3", "kombu": "celery", "pydantic-core": "pydantic"}


def normalized(requirement):
    return re.match(r"[\w.-]+", requirement)[0].replace("_", "-").lower()


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_import_is_declared_and_pinned():
    config = tomllib.loads((ROOT / "pyproject.toml").read_text())
    project, ours = config["project"], config["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"]
    declared = set(map(normalized, project["dependencies"] + project["optional-dependencies"]["s3"]))
    modules = {name for app in ours for path in (ROOT / app).rglob("*.py") for name in imported_by(path)}
    providers = packages_distributions()
    used = {normalized(providers[name][0]) for name in modules - {*ours, *sys.stdlib_module_names}}

    assert {PARTS.get(name, name) for name in used} - declared == set()
    assert declared <= set(re.findall(r"^(\S+)==", (ROOT / "requirements.txt").read_text(), re.MULTILINE))
