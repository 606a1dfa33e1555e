"""The domain service behind a decision: run the version in force on the book's own grades."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Any

from ratingbook.domain.errors import BookError, Fault, InvalidInput, Refusal, Rule
from ratingbook.domain.governance.methodology import Methodology, Version
from ratingbook.domain.methodologies.calculation import Trace
from ratingbook.domain.methodologies.calculator import IssuerInDefault
from ratingbook.domain.ratings.book_inputs import BookInputs, own_inputs
from ratingbook.domain.ratings.events import Basis, InputSource
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.lookups import RatingLookups
from ratingbook.domain.ratings.state import State
from ratingbook.domain.sources import LIFECYCLE

NEEDS_INPUTS = Rule("needs-inputs", LIFECYCLE)
NEEDS_CALCULATOR = Rule("inputs-need-calculator", LIFECYCLE)


def appraise(
    rating: Identity,
    before: State | None,
    on: date,
    book: RatingLookups,
    *,
    methodology: str | None,
    inputs: Mapping[str, Any] | None,
    sources: Mapping[str, InputSource] | None = None,
    stays_in_default: bool = False,
) -> Basis | None:
    """The basis of a decision on that day; None for a rating under no methodology."""
    name = methodology or (before.methodology if before else None)
    chosen = book.methodology(name) if name else None
    if (inputs is not None or sources) and not (chosen and chosen.charter.is_built_in):
        raise Refusal(
            NEEDS_CALCULATOR,
            f"Cannot use the inputs: {rating.id} is under no methodology with a calculator.",
            "Name such a `methodology`, or leave the inputs out.",
        )
    if chosen is None:
        return None
    chosen.charter.require_fit(book.subject(rating.subject), rating.scale)
    version = chosen.version_on(on)
    if not chosen.charter.is_built_in or stays_in_default:
        return Basis(methodology=chosen.key, version=version.name)
    if inputs is not None:
        basis = calculate(rating, chosen, version, inputs, on, book, fresh=True)
        return _sourced(basis, sources, before.last_calculation if before else None)
    if before is None or before.last_calculation is None or before.methodology != chosen.key:
        raise Refusal(
            NEEDS_INPUTS,
            f"Cannot decide on {rating.id} under {chosen.key}: it has no inputs to run.",
            f"Send `inputs`. `ratingbook template {chosen.key}` prints a filled-in example.",
        )
    last = before.last_calculation
    basis = calculate(rating, chosen, version, own_inputs(last), on, book, fresh=False)
    return _sourced(basis, sources, last)


def last_run(rating: Identity, before: State, on: date, book: RatingLookups) -> Basis | None:
    """For a rating that leaves its calculator: what that would say now, or else last said."""
    try:
        return appraise(rating, before, on, book, methodology=None, inputs=None)
    except BookError:
        return before.last_calculation


def _sourced(basis: Basis, given: Mapping[str, InputSource] | None, last: Basis | None) -> Basis:
    """An input keeps the source that it had at the last decision, until its value changes."""
    if unknown := [path for path in given or () if _at(basis.inputs, path) is None]:
        faults = [Fault(f"sources.{path}", "names no input") for path in unknown]
        raise InvalidInput("A source has no input.", "Correct its path, or leave it out.", faults)
    earlier = last.sources.items() if last and last.sources else ()
    kept = {p: s for p, s in earlier if last and _at(last.inputs, p) == _at(basis.inputs, p)}
    sources = {**kept, **(given or {})}
    return basis.model_copy(update={"sources": sources}) if sources else basis


def _at(data: Any, path: str) -> Any:
    """The value at `economy.debt_to_gdp_pct`, `members[0].seca` or `members.0.seca`."""
    for part in re.findall(r"[^.\[\]]+", path):
        if isinstance(data, list):
            data = {str(index): item for index, item in enumerate(data)}
        data = data.get(part) if isinstance(data, Mapping) else None
    return data


def calculate(
    rating: Identity,
    methodology: Methodology,
    version: Version,
    inputs: Mapping[str, Any],
    on: date,
    book: RatingLookups,
    *,
    fresh: bool,
) -> Basis:
    """`fresh` inputs must agree with the book. Old ones are brought up to date by it."""
    calculator = methodology.charter.calculator
    assert calculator is not None
    known = BookInputs(inputs, rating, on, book, fresh)
    known.complete_for(methodology.key)
    validated = calculator.read_inputs(known.inputs)
    calculation = objection = None
    try:
        calculation = calculator.run(validated, version.parameters, Trace(calculator.id))
    except IssuerInDefault as refusal:
        objection = refusal.problem
    return Basis(
        methodology=methodology.key,
        version=version.name,
        inputs=validated.model_dump(mode="json", by_alias=True, exclude_unset=True),
        inputs_reused=not fresh,
        from_book=tuple(known.from_book),
        by_hand=tuple(known.by_hand),
        rests_on=tuple(known.sources),
        calculation=calculation,
        objection=objection,
    )
