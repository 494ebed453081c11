"""Validating request bodies and query strings."""

from typing import Any, ClassVar, TypeVar

from django.http import QueryDict
from pydantic import (
    BaseModel,
    ConfigDict,
    ValidationError,
    model_validator,
)
from pydantic.alias_generators import to_camel
from pydantic_core import ErrorDetails

from plugipay.core.errors import InvalidInput

MAX_REPORTED_PROBLEMS = 20


class Body(BaseModel):
    """Unknown fields are refused: a misspelt `discount` must not quietly bill the full price."""

    model_config = ConfigDict(alias_generator=to_camel, extra="forbid")

    # Fields that the server computes. They are dropped, so that an object can be read and sent back.
    read_only: ClassVar[frozenset[str]] = frozenset()

    @model_validator(mode="before")
    @classmethod
    def _drop_read_only(cls, data: Any) -> Any:
        if cls.read_only and isinstance(data, dict):
            return {name: value for name, value in data.items() if name not in cls.read_only}
        return data

    def given(self) -> dict[str, Any]:
        """The fields that were sent, null or not."""
        return {name: getattr(self, name) for name in self.model_fields_set}


class Query(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel)


Model = TypeVar("Model", bound=BaseModel)


def parse(model: type[Model], data: object, *, under: str | None = None) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = [_problem(found, under) for found in error.errors()[:MAX_REPORTED_PROBLEMS]]
        first = problems[0]
        raise InvalidInput(
            first["message"], field=first["field"] or None, details={"problems": problems}
        ) from None


def parse_query(model: type[Model], query: QueryDict) -> Model:
    """Unknown and empty parameters are ignored, unless that would list everyone's records for one's."""
    known = {to_camel(name) for name in model.model_fields}
    spellings = {name.lower(): name for name in known}
    given = {}
    for name, values in query.lists():
        meant = spellings.get(name.replace("_", "").lower())
        if meant is None:
            continue
        if name != meant:
            raise InvalidInput(f"{name}: This parameter is spelled {meant}.", field=name)
        if any(value.strip() for value in values):
            given[name] = ",".join(values)
        elif name.endswith("Id") or name == "email":
            raise InvalidInput(f"{name}: Give a value, or leave this filter out.", field=name)
    return parse(model, given)


def _problem(error: ErrorDetails, under: str | None) -> dict[str, str]:
    steps = [under, *error["loc"]] if under else error["loc"]
    field = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps if step != "[key]")
    field = field.removeprefix(".")[:200]
    reason = {
        "missing": "This field is required",
        "extra_forbidden": "There is no such field",
        "model_type": "Input should be an object",
    }.get(error["type"], error["msg"].removeprefix("Value error, "))
    return {"field": field, "message": f"{field}: {reason}." if field else f"{reason}."}
