"""What a correction must satisfy, and the exceptions that it makes.

It is judged by comparing the rating with a trial copy that has the correction.
"""

from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from ratingbook.domain.aggregate import Event
from ratingbook.domain.errors import NotFound, Refusal, Rule
from ratingbook.domain.exceptions import RuleException, with_exceptions
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings import exceptions
from ratingbook.domain.ratings.lookups import RatingLookups, WithState
from ratingbook.domain.ratings.requests import AnyAction
from ratingbook.domain.scales import Scale
from ratingbook.domain.sources import RECORD
from ratingbook.domain.vocabulary import ExceptionKind

if TYPE_CHECKING:
    from ratingbook.domain.ratings.rating import Rating

CORRECTABLE = Rule("correctable", RECORD)


class CorrectionRequest(NamedTuple):
    """With no replacement, the event is voided."""

    event: int
    reason: str
    replacement: AnyAction | None = None
    keeps_results: bool = False  # the original's calculation stands, and is not run again
    backdating: tuple[RuleException, ...] = ()  # the original's, which stays with its date


def correctable(rating: "Rating", number: int) -> list[e.Entry | e.Corrected]:
    """The original at that event's place and its corrections, if the event can be corrected."""
    event = rating.events[number] if 0 < number < len(rating.events) else None
    if not isinstance(event, e.Action | e.Imported | e.Corrected | e.Expired):
        raise NotFound(
            f"{rating.key} has no action or correction numbered {number}.",
            "Its history gives each one's number.",
        )
    stack = rating.timeline.place_of(number)
    if isinstance(event, e.Expired):
        problem = "an expiry follows from the dates"
        remedy = "Enter the action that was taken inside the period, with its date."
    elif stack is None:
        problem = "it was undone, or it only undid another correction"
        remedy = "Correct the action that is in force."
    elif stack[-1] is not event:
        problem = "it is corrected already"
        remedy = f"Correct that correction, event {stack[-1].originator_version}."
    else:
        return stack
    raise Refusal(CORRECTABLE, f"Cannot correct event {number} of {rating.key}: {problem}.", remedy)


def require_no_new_breach(
    rating: "Rating", trial: "Rating", correction: e.Corrected, scale: Scale
) -> None:
    broken_already = rating.breaches(scale)
    for key, (action, breach) in trial.breaches(scale).items():
        if key not in broken_already:
            later = action is not correction.replacement
            raise Refusal(
                breach.rule,
                f"Cannot correct event {correction.corrects} of {rating.key}: the {action.action} "
                f"of {action.on} would break a rule, as {breach.problem}.",
                f"Correct event {action.originator_version} first." if later else breach.remedy,
            )


def with_switch_from(original: Event, replacement: e.AnalystAction) -> e.AnalystAction:
    """A replacement under another methodology than its original's is a switch too. If that leaves
    a calculator, its grade is held against the original's range."""
    old: e.Basis | None = vars(original).get("basis")
    if old is None or not isinstance(replacement, e.Decision):
        return replacement
    new = replacement.basis.methodology if replacement.basis else None
    if new == old.methodology:  # it takes over a switch that an earlier replacement made
        marks = vars(original).get("exceptions") or ()
        found = [each for each in marks if each.kind == "methodology_switch"]
        left = vars(original).get("previous_methodology")
    else:
        found = [exceptions.methodology_switch(old.methodology, new)]
        left = old if old.inputs is not None else None
    if not found or _has(replacement, "methodology_switch"):
        return replacement
    is_calculated = replacement.basis is not None and replacement.basis.inputs is not None
    kept = replacement.model_copy(update={"previous_methodology": None if is_calculated else left})
    return with_exceptions(kept, found)


def marked(
    rating: "Rating", trial: "Rating", correction: e.Corrected, book: RatingLookups
) -> e.Corrected:
    """The correction with its own exceptions, and those of its replacement that it brings out."""
    replacement, found = correction.replacement, list[RuleException]()
    if isinstance(replacement, e.Decision | e.Defaulted):
        replacement = with_exceptions(replacement, _inverted(trial, replacement.on, book))
    switches = _unmarked_switches(trial).items() - _unmarked_switches(rating).items()
    found += [exceptions.methodology_switch(*pair) for _, pair in sorted(switches)][:1]
    if not _has(replacement, "foreign_above_national"):
        was, now = (_inverted(each, correction.on, book) for each in (rating, trial))
        found += [] if was else now
    if book.requires_committee():
        old, new = (each.timeline.state_on(correction.on) for each in (rating, trial))
        published = bool(_places(rating, estimate=True) & _places(trial, estimate=False))
        found += exceptions.outside_committee(old, new, "A correction", published)
    reason = correction.rationale if found else None
    marks = {"replacement": replacement, "exceptions": tuple(found), "exception": reason}
    return correction.model_copy(update=marks)


def _has(event: Event | None, kind: ExceptionKind) -> bool:
    return any(each.kind == kind for each in getattr(event, "exceptions", None) or ())


def _inverted(rating: "Rating", on: date, book: RatingLookups) -> list[RuleException]:
    with_rating = WithState(book, rating.key, rating.timeline.state_on(on))
    return [*exceptions.foreign_above_national(rating.identity, on, with_rating)]


def _unmarked_switches(rating: "Rating") -> dict[int, tuple[str, str | None]]:
    """Decisions that change the methodology, but did not when they were entered."""
    return {
        place: (before.methodology, after.methodology)
        for place, event, before, after in (period.transition for period in rating.timeline.current)
        if isinstance(event, e.Decision) and event.exceptions is not None
        if before and before.methodology and before.methodology != after.methodology
        if not _has(event, "methodology_switch")
    }


def _places(rating: "Rating", *, estimate: bool) -> set[int]:
    transitions = (period.transition for period in rating.timeline.current)
    return {each.place for each in transitions if each.after.estimate is estimate}
