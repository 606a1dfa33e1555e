"""What a correction must satisfy, and the exceptions that it makes.

It is judged by comparing the rating with a trial copy that has the correction.
"""

from typing import TYPE_CHECKING, NamedTuple

from ratingbook.domain.errors import NotFound, Refusal, Rule
from ratingbook.domain.exceptions import RuleException, with_exceptions
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings import exceptions
from ratingbook.domain.ratings.lookups import RatingLookups, WithState
from ratingbook.domain.ratings.requests import AnyAction
from ratingbook.domain.scales import Scale
from ratingbook.domain.sources import RECORD

if TYPE_CHECKING:
    from ratingbook.domain.ratings.rating import Rating

CORRECTABLE = Rule("correctable", RECORD)


class CorrectionRequest(NamedTuple):
    """With no replacement, the event is voided."""

    event: int
    reason: str
    replacement: AnyAction | None = None
    keeps_results: bool = False  # the original's calculation stands, and is not run again


def correctable(rating: "Rating", number: int) -> list[e.Entry | e.Corrected]:
    """The original at that event's place and its corrections, if the event can be corrected."""
    event = rating.events[number] if 0 < number < len(rating.events) else None
    if not isinstance(event, e.Action | e.Imported | e.Corrected | e.Expired):
        raise NotFound(
            f"{rating.key} has no event {number}.", "Its history gives each event's number."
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


def marked(
    rating: "Rating", trial: "Rating", correction: e.Corrected, book: RatingLookups
) -> e.Corrected:
    """The correction with its own exceptions, and those of its replacement that it brings out."""
    replacement, found = correction.replacement, list[RuleException]()
    if isinstance(replacement, e.Decision | e.Defaulted):
        corrected = WithState(book, rating.key, trial.timeline.state_on(replacement.on))
        inverted = exceptions.foreign_above_national(rating.identity, replacement.on, corrected)
        replacement = with_exceptions(replacement, inverted)
    if book.requires_committee():
        old, new = (each.timeline.state_on(correction.on) for each in (rating, trial))
        published = bool(_places(rating, estimate=True) & _places(trial, estimate=False))
        found += exceptions.outside_committee(old, new, "A correction", published)
    reason = correction.rationale if found else None
    marks = {"replacement": replacement, "exceptions": tuple(found), "exception": reason}
    return correction.model_copy(update=marks)


def _places(rating: "Rating", *, estimate: bool) -> set[int]:
    transitions = (period.transition for period in rating.timeline.current)
    return {each.place for each in transitions if each.after.estimate is estimate}
