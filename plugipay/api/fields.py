"""The types that request bodies and query strings are built from."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from typing import Annotated, Any, Literal, TypeVar
from urllib.parse import urlsplit

from annotated_types import GroupedMetadata
from django.core.exceptions import ValidationError as DjangoValidationError
from django.core.validators import validate_email
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    StrictInt,
    StringConstraints,
    WithJsonSchema,
)

from plugipay.core import metadata, times
from plugipay.core.currencies import EXPONENTS
from plugipay.core.money import MAX_AMOUNT

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# As seconds this is the year 5138 and as milliseconds 1973, so it tells the two apart.
LARGEST_EPOCH_SECONDS = 10**11


def _storable(value: str) -> str:
    if "\x00" in value:
        raise ValueError("Text cannot contain a NUL character")
    return value


@dataclass(frozen=True)
class Text(GroupedMetadata):
    """For `Annotated[str, Text(255)]`: a bounded string that both databases can store."""

    max_length: int
    required: bool = False
    trim: bool = True

    def __iter__(self) -> Iterator[object]:
        yield StringConstraints(
            strict=True, strip_whitespace=self.trim, min_length=int(self.required), max_length=self.max_length
        )
        yield AfterValidator(_storable)


def _email(value: str) -> str:
    try:
        validate_email(value)
    except DjangoValidationError:
        raise ValueError("This is not an email address") from None
    # The mail library decodes this as an encoded word, and would deliver to another mailbox.
    if "=?" in value:
        raise ValueError("An email address cannot contain =?")
    return value


def _currency(value: str) -> str:
    if not value.isascii() or value.upper() not in EXPONENTS:
        raise ValueError("Use an ISO 4217 currency code, such as IDR or USD")
    return value.upper()


def _day_or_moment(value: object) -> date | datetime:
    if not isinstance(value, str):
        raise ValueError("Use an ISO 8601 string, such as 2026-06-15T09:30:00+07:00")
    # Python takes any character for the T, and would read the offset in 2026-06-15+07:00 as a time of day.
    if re.match(r"(\d{4}-\d\d-\d\d|\d{8})[^Tt ]", value):
        raise ValueError("Send a date alone, or with a T and a time, such as 2026-06-15T09:30:00+07:00")
    try:
        parsed = date.fromisoformat(value) if len(value) <= 10 else datetime.fromisoformat(value.upper())
    except ValueError:
        raise ValueError("Use an ISO 8601 date or time, such as 2026-06-15T09:30:00+07:00") from None
    _in_range(parsed)
    if isinstance(parsed, datetime):
        return times.to_milliseconds(parsed.replace(tzinfo=parsed.tzinfo or UTC).astimezone(UTC))
    return parsed


Dated = TypeVar("Dated", bound=date)


def _in_range(value: Dated) -> Dated:
    if not times.FIRST_YEAR <= value.year <= times.LAST_YEAR:
        raise ValueError(f"The year must be from {times.FIRST_YEAR} to {times.LAST_YEAR}")
    return value


def _moment(value: object) -> datetime:
    parsed = _day_or_moment(value)
    return (
        parsed
        if isinstance(parsed, datetime)
        else datetime(parsed.year, parsed.month, parsed.day, tzinfo=UTC)
    )


def _time_filter(value: str) -> datetime:
    if re.fullmatch(r"(19|20)\d\d([01]\d[0-3]\d)?", value):
        raise ValueError("This could be a date or epoch seconds. Write a date as 2026-06-15")
    if re.fullmatch(r"[0-9]{1,14}(\.[0-9]+)?", value):
        number = Decimal(value)
        milliseconds = number * 1000 if number < LARGEST_EPOCH_SECONDS else number
        return _in_range(EPOCH + timedelta(milliseconds=int(milliseconds)))
    # An unescaped plus sign arrives as a space.
    return _moment(re.sub(r"(?<=:\d\d)((?:\.\d+)?) (\d\d:?\d\d)$", r"\1+\2", value))


def _rate(value: object) -> Decimal:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 1:
        raise ValueError("Use a fraction from 0 to 1, such as 0.11 for 11%")
    rate = Decimal(str(value))
    if rate != round(rate, 6):
        raise ValueError("Use at most six decimals")
    return rate


def any_of(choices: Sequence[str]) -> Any:
    """Metadata for `Annotated[list[str] | None, any_of(...)]`: a comma-separated filter."""

    def split(value: str) -> list[str]:
        chosen = [item.strip() for item in value.split(",")]
        if set(chosen) - set(choices):
            raise ValueError(f"Use one or more of {', '.join(choices)}")
        return chosen

    return PlainValidator(split, json_schema_input_type=str)


def unsupported(what: str) -> Any:
    """For `Annotated[None, unsupported(...)]`: a field that the SDKs have and this server does not."""

    def refuse(value: object) -> None:
        if value not in (None, []):
            raise ValueError(f"{what} are not supported")

    return BeforeValidator(refuse)


def _blank_as_null(value: object) -> object:
    return None if isinstance(value, str) and not value.strip() else value


BlankAsNull = BeforeValidator(_blank_as_null)
ObjectId = Annotated[str, Text(100, required=True)]
Email = Annotated[str, Text(254), AfterValidator(_email)]
Currency = Annotated[str, Text(10), AfterValidator(_currency)]
Amount = Annotated[StrictInt, Field(ge=0, le=MAX_AMOUNT)]
PositiveAmount = Annotated[StrictInt, Field(ge=1, le=MAX_AMOUNT)]
Locale = Literal["en", "id"]
Color = Annotated[str, StringConstraints(strict=True, pattern=r"^#[0-9a-fA-F]{6}$")]
Rate = Annotated[
    Decimal, PlainValidator(_rate), WithJsonSchema({"type": "number", "minimum": 0, "maximum": 1})
]
DayOrMoment = Annotated[date | datetime, PlainValidator(_day_or_moment, json_schema_input_type=str)]
Moment = Annotated[datetime, PlainValidator(_moment, json_schema_input_type=str)]
TimeFilter = Annotated[datetime, PlainValidator(_time_filter, json_schema_input_type=str)]
MetadataInput = Annotated[
    dict[
        Annotated[str, Text(metadata.MAX_KEY_LENGTH, required=True, trim=False)],
        Annotated[str, Text(metadata.MAX_VALUE_LENGTH, trim=False)],
    ],
    Field(max_length=metadata.MAX_KEYS),
]
OptionalEmail = Annotated[Email | None, BlankAsNull]
ShortText = Annotated[Annotated[str, Text(40)] | None, BlankAsNull]
LineOfText = Annotated[Annotated[str, Text(255)] | None, BlankAsNull]
Paragraph = Annotated[Annotated[str, Text(500)] | None, BlankAsNull]


def _web_url(value: str) -> str:
    try:
        parts = urlsplit(value)
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_web = False
    if not is_web or not value.isprintable() or " " in value:
        raise ValueError("Use a full http or https URL")
    return value


WebUrl = Annotated[str, Text(2000), AfterValidator(_web_url)]
