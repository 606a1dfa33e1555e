"""Exact numbers. Inputs become fractions, so no boundary is ever missed by a rounding error."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Annotated, Any

from pydantic import BeforeValidator, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

SHOWN_PLACES = 10
_LARGEST_TERM = 10**40  # so that whatever is read can be written and read again
# Bounded, because the fraction for 1e999999999 would take minutes to build.
_NUMBER = re.compile(
    r"[+-]?((\d{1,40}(\.\d{0,180})?|\.\d{1,180})([eE][+-]?\d{1,2})?|\d{1,40}/\d{1,40})"
)


def exact(value: object) -> Fraction:
    """The number as it was written: the float 0.35 is 35/100, not its binary neighbour."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, int | float | Decimal | str) and _NUMBER.fullmatch(str(value).strip()):
        try:
            number = Fraction(str(value))
        except ZeroDivisionError:
            pass
        else:
            if max(abs(number.numerator), number.denominator) < _LARGEST_TERM:
                return number
            raise ValueError("has more digits than any real figure")
    raise ValueError("must be a finite number such as 12.5")


def show(value: Fraction | int, places: int = SHOWN_PLACES) -> str:
    """A decimal for people and for results, rounded only if it has more than `places` places."""
    return _decimal(value.numerator, value.denominator, places)


@lru_cache(maxsize=4096)
def _decimal(numerator: int, denominator: int, places: int) -> str:
    scaled = round(Fraction(numerator * 10**places, denominator))
    whole, part = divmod(abs(scaled), 10**places)
    return f"{'-' if scaled < 0 else ''}{whole}.{part:0{places}d}".rstrip("0").rstrip(".")


def write(value: Fraction) -> str:
    """Text that `exact` reads back to the same number: a decimal if there is one, else `1/3`."""
    decimal = show(value, places=180)
    return decimal if Fraction(decimal) == value else str(value)


@dataclass(frozen=True)
class Exact:
    """Makes a pydantic field an exact number: `Annotated[Fraction, Exact(ge=0, le=100)]`."""

    ge: int | None = None
    gt: int | None = None
    le: int | None = None

    def _validate(self, value: object) -> Fraction:
        number = exact(value)
        if (
            (self.ge is not None and number < self.ge)
            or (self.gt is not None and number <= self.gt)
            or (self.le is not None and number > self.le)
        ):
            limits = (("at least", self.ge), ("over", self.gt), ("at most", self.le))
            allowed = " and ".join(f"{word} {limit}" for word, limit in limits if limit is not None)
            raise ValueError(f"must be {allowed}, not {show(number)}")
        return number

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(
            self._validate,
            serialization=core_schema.plain_serializer_function_ser_schema(write, when_used="json"),
        )

    def __get_pydantic_json_schema__(
        self, schema: core_schema.CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        limits = {"minimum": self.ge, "exclusiveMinimum": self.gt, "maximum": self.le}
        given = {key: limit for key, limit in limits.items() if limit is not None}
        return {"type": ["number", "string"], **given}


def whole(value: object) -> int:
    """A whole number however it is written: a spreadsheet saves 1 as 1.0."""
    try:
        number = exact(value)
    except ValueError:
        number = None
    if number is None or number.denominator != 1:
        raise ValueError("must be a whole number")
    return int(number)


Whole = Annotated[int, BeforeValidator(whole)]
Number = Annotated[Fraction, Exact()]
NonNegative = Annotated[Fraction, Exact(ge=0)]
Positive = Annotated[Fraction, Exact(gt=0)]
Share = Annotated[Fraction, Exact(ge=0, le=100)]
