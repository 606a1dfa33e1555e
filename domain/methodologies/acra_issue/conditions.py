"""Faults that depend on other keys, reported together with those of the keys themselves."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from pydantic import ValidationError
from pydantic_core import InitErrorDetails, PydanticCustomError

from ratingbook.domain.errors import Fault

T = TypeVar("T")


def given(data: object, key: str) -> object:
    """What data that is not yet validated holds under `key`, if anything."""
    return data.get(key) if isinstance(data, Mapping) else getattr(data, key, None)


def validate_with(faults: Iterable[Fault], validate: Callable[[object], T], data: object) -> T:
    """Pydantic checks across keys only once every key is sound, which would hide these faults."""
    found = {
        tuple[int | str, ...](each.path.split(".")): ("value_error", each.message)
        for each in faults
    }
    if not found:
        return validate(data)
    try:
        validate(data)
    except ValidationError as error:
        for detail in error.errors():
            found.setdefault(detail["loc"], (detail["type"], detail["msg"]))
    details = [
        InitErrorDetails(type=PydanticCustomError(*fault), loc=location, input=data)
        for location, fault in found.items()
    ]
    raise ValidationError.from_exception_data("inputs", details)
