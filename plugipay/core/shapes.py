"""Objects as the API and its events show them. The OpenAPI schema is generated from these types."""

from typing import Annotated

from pydantic import ConfigDict, Field, with_config
from typing_extensions import TypedDict

Timestamp = Annotated[str, Field(json_schema_extra={"format": "date-time"})]
Metadata = dict[str, str]


@with_config(ConfigDict(use_attribute_docstrings=True))
class Shape(TypedDict):
    pass


class Deleted(Shape):
    id: str
    deleted: bool
