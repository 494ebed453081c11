"""Every place in a request where a value can go, read from the route's models."""

import json
from copy import deepcopy
from dataclasses import dataclass
from datetime import date, datetime
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from plugipay.documents.template_config import CONFIGS
from tests.support.merchant import LINE
from tests.support.paying import BANK
from tests.support.subscribing import PRICE

# A template's config is checked by its kind's model, once the kind is known.
CONFIG_FIELDS = ("config", "document")
HOLE = "<the value goes here>"
# A valid item for each list of objects, and a known key for each map that has only some.
ITEMS = {
    "bankAccounts": BANK,
    "lineItems": {"name": "Kopi", "quantity": 1, "unitAmount": 250_000},
    "lines": LINE,
    "prices": PRICE,
}
KEYS = {"columns": "name"}


@dataclass(frozen=True)
class Place:
    path: tuple
    annotation: Any
    # What the rest of the body must say for this place to be read.
    beside: tuple = ()

    def __str__(self):
        return ".".join(map(str, self.path))

    @property
    def is_date(self):
        return self.annotation in (date, datetime)

    def filled(self, body, json_text):
        """The body as bytes, with this JSON text in this place."""
        node = root = deepcopy(body) | dict(self.beside)
        for step, following in zip(self.path, self.path[1:], strict=False):
            if isinstance(node, list):
                node = node[step]
            else:
                empty = [deepcopy(ITEMS.get(step, {}))] if following == 0 else {}
                node = node.setdefault(step, empty)
        node[self.path[-1]] = HOLE
        return json.dumps(root).replace(json.dumps(HOLE), json_text).encode()


def places_in(model):
    return list({(place.path, place.beside): place for place in _places(model, ()) if place.path}.values())


def _places(annotation, path, beside=()):
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        yield from _places(arguments[0], path, beside)
    elif origin in (Union, UnionType):
        for option in arguments:
            if option is not NoneType:
                yield from _places(option, path, beside)
    else:
        yield Place(path, annotation, beside)
        if origin is list:
            yield from _places(arguments[0], (*path, 0), beside)
        elif origin is dict and path[-1] in CONFIG_FIELDS:
            for kind, config in CONFIGS.items():
                yield from _places(config, path, (("kind", kind),))
        elif origin is dict:
            key = next(iter(get_args(arguments[0]))) if get_origin(arguments[0]) is Literal else "key"
            yield from _places(arguments[1], (*path, KEYS.get(path[-1], key)), beside)
        elif origin is None and isinstance(annotation, type) and issubclass(annotation, BaseModel):
            for field in annotation.model_fields.values():
                yield from _places(field.annotation, (*path, field.alias), beside)
