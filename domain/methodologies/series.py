"""Values by year, and their weighted sums.

An input declares a series as `Annotated[dict[Year, Share], Years(at_least=6)]`.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BeforeValidator, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from ratingbook.domain.values import FIRST_DAY, LAST_DAY

MOST_YEARS = 200
_MISSES_A_YEAR = "must miss no year"
_TOO_SHORT = "must have at least"

Series = Mapping[int, Fraction]


def _year(key: object) -> int:
    """JSON can only write a year as text, and YAML reads it as a number."""
    if re.fullmatch(r"[0-9]{4}", str(key)) and FIRST_DAY.year <= int(str(key)) <= LAST_DAY.year:
        return int(str(key))
    raise ValueError("must be a year such as 2025")


Year = Annotated[int, BeforeValidator(_year)]


@dataclass(frozen=True)
class Years:
    """Makes a mapping a series: enough years, in any order, none missing and none twice."""

    at_least: int

    def _validate(self, given: object, read: core_schema.ValidatorFunctionWrapHandler) -> Series:
        if not isinstance(given, Mapping):
            raise ValueError("must map years to values, such as {2024: 41.2, 2025: 47.9}")
        if len(given) > MOST_YEARS:
            raise ValueError(f"must have at most {MOST_YEARS} years, not {len(given)}")
        series = dict(sorted(read(given).items()))
        if len(series) < len(given):
            raise ValueError("gives a year twice")
        for year, following in pairwise(series):
            if following != year + 1:
                raise ValueError(f"{_MISSES_A_YEAR}, but goes from {year} to {following}")
        if len(series) < self.at_least:
            raise ValueError(f"{_TOO_SHORT} {self.at_least} years, not {len(series)}")
        return series

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        return core_schema.no_info_wrap_validator_function(self._validate, handler(source))

    def __get_pydantic_json_schema__(
        self, schema: core_schema.CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        years = {"propertyNames": {"pattern": "^[0-9]{4}$"}, "minProperties": self.at_least}
        return handler(schema) | years


def is_incomplete(fault: str) -> bool:
    """Whether a fault's message says only that a series lacks some years."""
    return fault.startswith((_MISSES_A_YEAR, _TOO_SHORT))


def latest(series: Series) -> Fraction:
    return series[max(series)]


def newest_first(series: Series) -> list[Fraction]:
    return [series[year] for year in sorted(series, reverse=True)]


def changes(series: Series) -> dict[int, Fraction]:
    """Each year's value less that of the year before."""
    return {year: series[year] - series[before] for before, year in pairwise(sorted(series))}


def weighted_sum(series: Series, weights: Sequence[Fraction]) -> Fraction:
    """The first weight is the latest year's. The series needs a year for each; older ones drop."""
    recent = newest_first(series)[: len(weights)]
    return sum((value * weight for value, weight in zip(recent, weights, strict=True)), Fraction())
