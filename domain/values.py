"""The base of every validated value, and the one way to turn raw data into one."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Annotated, Any, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    StringConstraints,
    ValidationError,
)
from pydantic_core import ErrorDetails

from ratingbook.domain.errors import Fault, InvalidInput, did_you_mean

FIRST_DAY = date(1800, 1, 1)
LAST_DAY = date(2999, 12, 31)
MOST_FAULTS = 100  # each costs a search for the key that was meant
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")


class Value(BaseModel):
    """Immutable, and strict about keys: a misspelt one is an error, never ignored."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


def _printable(text: str) -> str:
    if _CONTROL_CHARACTER.search(text):
        raise ValueError("must not hold control characters")
    return text


def _one_line(text: str) -> str:
    if "\n" in text or "\r" in text:
        raise ValueError("must be one line")
    return text


def _written_as_date(value: object) -> object:
    """Pydantic would read a number as a Unix time, which is never what was meant."""
    if isinstance(value, date) or (isinstance(value, str) and value[4:5] == "-"):
        return value
    raise ValueError("must be a date such as 2026-03-31")


def _read_instant(value: object) -> date:
    if isinstance(value, date):
        return value
    # An unescaped + in a URL arrives as a space.
    text = re.sub(r"(?<=:\d\d)(\.\d+)? (\d\d:\d\d)$", r"\1+\2", str(value))
    text = re.sub(r" UTC$", "Z", text)  # as times are printed
    try:
        return date.fromisoformat(text) if len(text) <= 10 else datetime.fromisoformat(text)
    except ValueError:
        raise ValueError("must be a time such as 2026-03-31T17:00:00Z, or a date") from None


def _plausible(day: date) -> date:
    if not FIRST_DAY.year <= day.year <= LAST_DAY.year:
        raise ValueError(f"must be between {FIRST_DAY} and {LAST_DAY}")
    return day


Text = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=20_000),
    AfterValidator(_printable),
]
Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=500),
    AfterValidator(_printable),
    AfterValidator(_one_line),
]
_SLUG = r"^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$"
_SLUG_IN_WORDS = "a letter or digit, then up to 63 letters, digits, dots, dashes or underscores"
Slug = Annotated[str, StringConstraints(pattern=_SLUG)]
Day = Annotated[date, BeforeValidator(_written_as_date), AfterValidator(_plausible)]
# A moment on the book's clock. A bare date stands for the end of that day.
Instant = Annotated[datetime | date, BeforeValidator(_read_instant), AfterValidator(_plausible)]

M = TypeVar("M", bound=BaseModel)


def parse(model: type[M], data: object, what: str = "The input") -> M:
    """Validate `data`, or raise `InvalidInput` with its faults."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise invalid(error.errors(), model, what) from None


def invalid(errors: Sequence[ErrorDetails], model: type[BaseModel], what: str) -> InvalidInput:
    """Pydantic's errors about `model`, in the words that users see."""
    faults = [Fault(path_of(each["loc"]), _message(each, model)) for each in errors[:MOST_FAULTS]]
    count = "1 problem" if len(errors) == 1 else f"{len(errors):,} problems"
    more = f" The first {MOST_FAULTS} follow." if len(errors) > MOST_FAULTS else ""
    return InvalidInput(f"{what} has {count}.{more}", "Correct it and try again.", faults)


def path_of(location: Sequence[int | str]) -> str:
    """A place in nested data, as people write it: `members[0].seca`."""
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).removeprefix(".").removesuffix(".[key]")


def _message(error: ErrorDetails, model: type[BaseModel]) -> str:
    if error["type"] == "missing":
        return "is required"
    if error["type"] == "extra_forbidden":
        known = _keys_at(model, error["loc"][:-1])
        hint = did_you_mean(str(error["loc"][-1]), known) or f"Known keys: {', '.join(known)}."
        return f"is not a known key. {hint}"
    if error["type"] == "string_too_short":
        return "must not be empty"
    if error["type"] == "string_pattern_mismatch":
        is_slug = error["ctx"]["pattern"] == _SLUG
        return f"must be {_SLUG_IN_WORDS}" if is_slug else "is not well formed"
    if error["type"] == "model_type":
        return "must be a mapping of keys to values"
    return (
        error["msg"]
        .removeprefix("Value error, ")
        .replace("Input should", "must", 1)
        .replace("String should", "must", 1)
    )


def _keys_at(model: type[BaseModel], location: Sequence[int | str]) -> list[str]:
    models = [model]
    for part in location:
        nested = [
            inner
            for outer in models
            for name, field in outer.model_fields.items()
            if part in (name, field.alias)
            for inner in _models_in(field.annotation)
        ]
        models = nested or models  # a list index or a union's tag names no field
    keys = (field.alias or name for each in models for name, field in each.model_fields.items())
    return list(dict.fromkeys(keys))


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
