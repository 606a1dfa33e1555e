"""The scores that an analyst gives, each limited to the values that its section allows."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from ratingbook.domain.methodologies.numbers import Exact, Number, show


@dataclass(frozen=True)
class OneOf:
    """Limits an exact number to a few values. Quarters are exact even as floats."""

    allowed: tuple[float, ...]

    def _validate(self, number: Fraction) -> Fraction:
        if number not in self.allowed:
            *others, last = map(str, self.allowed)
            raise ValueError(f"must be {', '.join(others)} or {last}, not {show(number)}")
        return number

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        return core_schema.no_info_after_validator_function(self._validate, handler(source))

    def __get_pydantic_json_schema__(
        self, schema: core_schema.CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        return {"type": "number", "enum": list(self.allowed)}


Score = Annotated[Fraction, Exact(ge=-1, le=1)]
WholeScore = Annotated[Number, OneOf((-1, 0, 1))]
HalfStepScore = Annotated[Number, OneOf((-1, -0.5, 0, 0.5, 1))]
NegativeRanking = Annotated[Number, OneOf((-1, 0))]
PositiveRanking = Annotated[Number, OneOf((0, 1))]
Severity = Annotated[Number, OneOf((-1, -0.5))]
Uplift = Annotated[Number, OneOf((0, 0.25, 0.5))]
