"""The exceptions that a decision makes under its calculator: allowed, but listed for compliance."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.governance.charters import BUILT_IN, built_in_calculator
from ratingbook.domain.methodologies.calculation import Calculation
from ratingbook.domain.methodologies.decision import Decision
from ratingbook.domain.values import Value

MOST_YEARS_BEHIND = 2


def calculator_exceptions(
    methodology: str,
    inputs: Mapping[str, Any],
    calculation: Calculation | None,
    *,
    grade: str | None,
    sca: str | None,
    on: date,
) -> list[tuple[str, str]]:
    """Each exception's kind, with a sentence that says what happened. No kind comes twice.

    `inputs` and `calculation` are as a decision stored them, and `sca` is the SCA that the action
    itself gave. It runs no calculator and never raises, so it can be asked about any history.
    """
    if methodology not in BUILT_IN:
        return []
    calculator = built_in_calculator(methodology)
    try:
        validated = calculator.read_inputs(inputs)
    except InvalidInput:
        return []
    decision = Decision(validated, calculation, grade, sca)
    return [*calculator.exceptions(decision), *_stale_inputs(validated, on)]


def _stale_inputs(inputs: Value, on: date) -> Iterator[tuple[str, str]]:
    stale = [
        (year, path) for path, year in _last_years(inputs) if on.year - year > MOST_YEARS_BEHIND
    ]
    if not stale:
        return
    year, path = min(stale)
    sentence = (
        f"The series {path} ends in {year}, more than {MOST_YEARS_BEHIND} calendar years "
        f"before the decision of {on}"
    )
    if others := len(stale) - 1:
        sentence += ", and so does 1 other" if others == 1 else f", and so do {others} others"
    yield "stale_inputs", f"{sentence}."


def _last_years(section: Value, prefix: str = "") -> Iterator[tuple[str, int]]:
    for name, value in section:
        if isinstance(value, Value):
            yield from _last_years(value, f"{prefix}{name}.")
        elif isinstance(value, dict) and value and all(isinstance(key, int) for key in value):
            yield prefix + name, max(value)
