"""A decision as a methodology's exception checks see it."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from ratingbook.domain.methodologies.calculation import Calculation

Inputs = TypeVar("Inputs")


@dataclass(frozen=True)
class Decision(Generic[Inputs]):
    """`grade` and `sca` are those that the action itself gave, if any."""

    inputs: Inputs
    calculation: Calculation | None
    grade: str | None
    sca: str | None
