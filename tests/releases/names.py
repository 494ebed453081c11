"""The names, outside the API, that a program may rely on. Run as a script, it prints them as JSON.

It describes whichever Plugipay is on the import path, so it imports nothing from `tests`.
"""

import dataclasses
import inspect
import json
import pkgutil
import re
import runpy
import sys
import typing
from enum import Enum
from importlib import import_module
from pathlib import Path
from unittest import mock

import django
import environ
from django.apps import apps
from django.core.management import get_commands, load_command_class
from django.db.models import Model
from django.urls import URLResolver, get_resolver
from pydantic import BaseModel

import plugipay

ROOT = Path(plugipay.__file__).parents[1]
# A part of a `re_path`, or of a `path`.
URL_PART = re.compile(r"\(\?P<\w+>(?:[^()]|\([^()]*\))*\)|<[^>]+>")


def public_names():
    return {
        "imports": {path: describe(found) for path, found in sorted(dict(_importables()).items())},
        **registered_names(),
    }


def describe(found):
    """Its members, and how it is called."""
    if inspect.isclass(found):
        if issubclass(found, Model):
            return {"members": sorted(field.name for field in found._meta.get_fields())}
        if issubclass(found, Enum):
            return {"members": sorted(f"{member.name} = {member.value}" for member in found)}
        if hasattr(found, "__required_keys__"):  # A TypedDict, of `typing` or `typing_extensions`.
            keys = found.__annotations__
            return {"parameters": {key: _parameter(None, key in found.__required_keys__) for key in keys}}
        if issubclass(found, BaseException) and not inspect.isfunction(found.__init__):
            return {}
    if not callable(found):
        return {}
    parameters = {}
    for position, each in enumerate(inspect.signature(found).parameters.values()):
        if stars := {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind):
            parameters[stars] = _parameter(None, False)
        else:
            is_named = each.kind == each.KEYWORD_ONLY
            parameters[each.name] = _parameter(None if is_named else position, each.default is each.empty)
    return {"parameters": parameters}


def registered_names():
    from plugipay.core.celery import app
    from plugipay.core.outbox.jobs import JOB_KINDS
    from plugipay.webhooks.event_types import EventType
    from plugipay.webhooks.hooks import alias_types

    app.loader.import_default_modules()
    names = {
        "jobs": JOB_KINDS,
        "tasks": [name for name in app.tasks if not name.startswith("celery.")],
        "periodic tasks": app.conf.beat_schedule,
        "events": [*map(str, EventType), *(name for names in alias_types() for name in names)],
        "settings": _settings(),
        "urls": [url for url in _urls(get_resolver()) if not url.startswith(("/v1/", "/api/v1/"))],
    }
    commands = {
        name: _describe_command(load_command_class(app_name, name).create_parser("plugipay", name))
        for name, app_name in sorted(get_commands().items())
        if _is_ours(app_name)
    }
    return {"commands": commands} | {
        kind: {name: {} for name in sorted(found)} for kind, found in names.items()
    }


def _parameter(position, required):
    return {"position": position, "required": required}


def _is_ours(module_name):
    package = module_name.partition(".")[0]
    return package != "tests" and (ROOT / package / "__init__.py").exists()


def _importables():
    """Models, what `services` packages define, and the types that their parameters are made of."""
    waiting = [model for model in apps.get_models() if _is_ours(model.__module__)]
    for module in _service_modules():
        waiting += [
            found
            for name, found in vars(module).items()
            if callable(found) and getattr(found, "__module__", None) == module.__name__
            if getattr(found, "__name__", None) == name and not name.startswith("_")
        ]
    seen = set()
    while waiting:
        if (found := waiting.pop()) not in seen:
            seen.add(found)
            yield from _paths(found)
            waiting += _parameter_types(found)


def _service_modules():
    for package in (path.parent for path in ROOT.glob("*/__init__.py") if _is_ours(path.parent.name)):
        for file in package.glob("**/services/**/*.py"):
            yield import_module(
                ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            )


def _paths(found):
    """Where it is defined, the packages that offer it too, and its constants, such as `SYSTEM`."""
    module_name = found.__module__
    while module_name:
        path = f"{module_name}:{found.__qualname__}"
        if module_name == found.__module__ or vars(sys.modules[module_name]).get(found.__name__) is found:
            yield path, pkgutil.resolve_name(path)
        module_name = module_name.rpartition(".")[0]
    for name, value in vars(sys.modules[found.__module__]).items():
        if type(value) is found and name.isupper() and not name.startswith("_"):
            yield f"{found.__module__}:{name}", value


def _parameter_types(found):
    is_record = inspect.isclass(found) and (
        dataclasses.is_dataclass(found) or issubclass(found, BaseModel | tuple | dict)
    )
    if inspect.isclass(found) and not is_record:
        return
    # A model may be imported for the type checker alone.
    models = {model.__name__: model for model in apps.get_models()}
    hints = [hint for name, hint in typing.get_type_hints(found, localns=models).items() if name != "return"]
    while hints:
        hint = hints.pop()
        hints += hint if isinstance(hint, list) else typing.get_args(hint)
        hint = typing.get_origin(hint) or hint
        if inspect.isclass(hint) and _is_ours(hint.__module__):
            yield hint


def _describe_command(parser):
    # argparse has no public way to list a parser's arguments.
    actions, parameters, choices = parser._actions, {}, []
    positional = [action for action in actions if not action.option_strings]
    for action in actions:
        position = positional.index(action) if action in positional else None
        for name in action.option_strings or [f"argument {position + 1}"]:
            parameters[name] = _parameter(position, action.required)
            choices += [f"{name} = {choice}" for choice in action.choices or ()]
    return {"members": sorted(choices), "parameters": parameters}


def _settings():
    """Those that are read here, and those that the source reads only beside another."""
    spy = mock.patch.object(environ.Env, "get_value", autospec=True, side_effect=environ.Env.get_value)
    file = ROOT / "plugipay" / "settings.py"
    with spy as get_value:
        runpy.run_path(file)
    written = re.findall(r'\benv\.\w+\(\s*"([A-Z][A-Z0-9_]+)"', file.read_text())
    return {*written, *(call.args[1] for call in get_value.call_args_list)}


def _urls(resolver, prefix="/"):
    """What a pattern's parts are called, and what they match, is left out."""
    for each in resolver.url_patterns:
        url = prefix + URL_PART.sub("<>", str(each.pattern))
        yield from _urls(each, url) if isinstance(each, URLResolver) else [url]


if __name__ == "__main__":
    django.setup()
    print(json.dumps(public_names()))
