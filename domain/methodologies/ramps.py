"""A score on a straight line between two benchmarks, level beyond them."""

from fractions import Fraction
from typing import Self

from pydantic import model_validator

from ratingbook.domain.methodologies.numbers import Number, show
from ratingbook.domain.values import Value

WORST_SCORE = Fraction(-1)
BEST_SCORE = Fraction(1)


class Ramp(Value):
    """`worst` scores -1 and `best` scores 1. Either may be the larger number.

    `str` gives the benchmarks in words, for a trace.
    """

    worst: Number
    best: Number

    @model_validator(mode="after")
    def _has_a_slope(self) -> Self:
        if self.worst == self.best:
            raise ValueError(f"needs two different benchmarks, but both are {show(self.best)}")
        return self

    def score(self, value: Fraction) -> Fraction:
        on_the_line = 2 * (value - self.worst) / (self.best - self.worst) - 1
        return min(max(on_the_line, WORST_SCORE), BEST_SCORE)

    def __str__(self) -> str:
        return f"-1 at {show(self.worst)}, 1 at {show(self.best)}"
