"""Band tables: each number falls in exactly one row, and the row gives a result."""

from fractions import Fraction
from itertools import pairwise
from typing import Generic, Self, TypeVar

from pydantic import Field, model_validator

from ratingbook.domain.methodologies.numbers import Number, show
from ratingbook.domain.values import Value

Result = TypeVar("Result")


class Band(Value, Generic[Result]):
    """One row. A side with no limit is open. `str` gives its limits in words, for a trace."""

    over: Number | None = None
    at_least: Number | None = None
    under: Number | None = None
    at_most: Number | None = None
    result: Result

    @model_validator(mode="after")
    def _holds_a_number(self) -> Self:
        if self.over is not None and self.at_least is not None:
            raise ValueError("takes over or at_least, not both")
        if self.under is not None and self.at_most is not None:
            raise ValueError("takes under or at_most, not both")
        low, high = self.low, self.high
        if low is not None and high is not None and not self.holds((low + high) / 2):
            raise ValueError(f"no number is {self}")
        return self

    @property
    def low(self) -> Fraction | None:
        return self.at_least if self.over is None else self.over

    @property
    def high(self) -> Fraction | None:
        return self.at_most if self.under is None else self.under

    def holds(self, value: Fraction | int) -> bool:
        return (
            (self.over is None or value > self.over)
            and (self.at_least is None or value >= self.at_least)
            and (self.under is None or value < self.under)
            and (self.at_most is None or value <= self.at_most)
        )

    def __str__(self) -> str:
        if self.at_least is not None and self.at_least == self.at_most:
            return f"exactly {show(self.at_least)}"
        limits = {
            "over": self.over,
            "at least": self.at_least,
            "under": self.under,
            "at most": self.at_most,
        }
        given = (f"{word} {show(limit)}" for word, limit in limits.items() if limit is not None)
        return " and ".join(given) or "any value"


class BandTable(Value, Generic[Result]):
    """Rows in printed order. They cover every number once, so the two outer rows are open."""

    rows: tuple[Band[Result], ...] = Field(max_length=100)

    @model_validator(mode="after")
    def _covers_every_number_once(self) -> Self:
        if not self.rows:
            raise ValueError("needs at least one row")
        rows = self.ascending()
        for below, above in pairwise(rows):
            if fault := _fault_between(below, above):
                raise ValueError(f'the rows "{below}" and "{above}" {fault}')
        if rows[0].low is not None:
            raise ValueError(f'leaves a gap below the row "{rows[0]}": drop its lower limit')
        if rows[-1].high is not None:
            raise ValueError(f'leaves a gap above the row "{rows[-1]}": drop its upper limit')
        return self

    def ascending(self) -> list[Band[Result]]:
        """The rows from the lowest numbers to the highest."""
        return sorted(
            self.rows, key=lambda row: (row.low is not None, row.low or 0, row.over is not None)
        )

    def band_for(self, value: Fraction | int) -> Band[Result]:
        return next(row for row in self.rows if row.holds(value))


def _fault_between(below: Band[Result], above: Band[Result]) -> str | None:
    if below.high is None or above.low is None or below.high > above.low:
        return "overlap"
    if below.high < above.low:
        return "leave a gap"
    owners = below.holds(above.low) + above.holds(above.low)
    return {0: f"leave a gap at {show(above.low)}", 2: f"overlap at {show(above.low)}"}.get(owners)
