"""The checks that find a rating's exceptions. None of them refuses."""

from collections.abc import Iterator
from datetime import date

from ratingbook.domain.dates import add_months
from ratingbook.domain.exceptions import RuleException
from ratingbook.domain.methodologies.exceptions import calculator_exceptions
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.defaults import RESTRUCTURING_MONTHS
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.lookups import RatingLookups
from ratingbook.domain.ratings.state import State
from ratingbook.domain.ratings.timeline import Timeline, Transition
from ratingbook.domain.subjects.subject import Entity


def of_decision(
    transition: Transition, timeline: Timeline, book: RatingLookups, scale: str
) -> Iterator[RuleException]:
    """Find the exceptions in one decision."""
    _, event, before, after = transition
    if not isinstance(event, e.Decision):
        return
    if before and before.methodology and before.methodology != after.methodology:
        yield methodology_switch(before.methodology, after.methodology)
    if after.methodology is None and not after.estimate:
        yield RuleException(kind="no_methodology", detail="The rating is under no methodology.")
    is_default = book.scale(scale).is_default
    if before and is_default(before.grade or "") and not is_default(after.grade or ""):
        yield from _early_cure(transition, timeline, book)
    if (basis := event.basis) and basis.inputs is not None:
        found = calculator_exceptions(
            basis.methodology,
            basis.inputs,
            basis.calculation,
            grade=after.grade,
            sca=None if event.sca_calculated else event.sca,
            on=event.on,
        )
        yield from (RuleException(kind=kind, detail=detail) for kind, detail in found)


def methodology_switch(old: str, new: str | None) -> RuleException:
    detail = f"The rating left {old} for {new or 'no methodology'}."
    return RuleException(kind="methodology_switch", detail=detail)


def _early_cure(
    cure: Transition, timeline: Timeline, book: RatingLookups
) -> Iterator[RuleException]:
    """RAEX Sovereign Methodology §1.2: a restructuring is a default for two months."""
    defaults = [
        (event, state.methodology)
        for place, event, _, state in (period.transition for period in timeline.current)
        if isinstance(event, e.Defaulted) and (event.on, place) < (cure.event.on, cure.place)
    ]
    restructurings = [
        event.defaulted_on
        for event, methodology in defaults
        if event.cause == "restructuring"
        and methodology
        and book.methodology(methodology).charter.defines_default
    ]
    if restructurings and cure.event.on <= add_months(max(restructurings), RESTRUCTURING_MONTHS):
        detail = f"It left default within two months of the restructuring of {max(restructurings)}."
        yield RuleException(kind="early_cure", detail=detail)


def foreign_above_national(
    rating: Identity, on: date, book: RatingLookups
) -> Iterator[RuleException]:
    """RAEX Sovereign Methodology §4. It reads both ratings as `book` now has them."""
    rated = book.subject(rating.subject).particulars
    if not isinstance(rated, Entity) or rated.kind != "sovereign":
        return
    foreign = _live_grade(book.state_on(rating._replace(currency="foreign").id, on))
    national = _live_grade(book.state_on(rating._replace(currency="national").id, on))
    if foreign and national and (book.scale(rating.scale).notches(national, foreign) or 0) > 0:
        detail = f"The foreign-currency rating, {foreign}, is above the national one, {national}."
        yield RuleException(kind="foreign_above_national", detail=detail)


def imported_while_live(on: date, first_action: date | None) -> Iterator[RuleException]:
    if first_action is not None and on > first_action:
        detail = f"The row is dated after {first_action}, the rating's first action in this book."
        yield RuleException(kind="imported_while_live", detail=detail)


def outside_committee(
    before: State | None, after: State | None, what: str, published: bool = False
) -> Iterator[RuleException]:
    """For an import or a correction, while the policy requires a committee."""
    old, new = _live_grade(before), _live_grade(after)
    if old != new:
        detail = f"{what} changed the live grade from {old or 'none'} to {new or 'none'}."
        yield RuleException(kind="outside_committee", detail=detail)
    elif published:
        yield RuleException(kind="outside_committee", detail=f"{what} made an estimate public.")


def _live_grade(state: State | None) -> str | None:
    return state.grade if state and state.is_live else None
