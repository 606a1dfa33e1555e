"""What a transition amounts to, in the words of a history or a report."""

from typing import Literal

from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.evolution import changes_only
from ratingbook.domain.ratings.rules import deviates
from ratingbook.domain.ratings.timeline import Transition
from ratingbook.domain.scales import Scale, is_provisional
from ratingbook.domain.vocabulary import Move

GradeChange = Literal["upgrade", "downgrade"]


def move_of(transition: Transition, scale: Scale) -> Move | None:
    """The action that it was. An imported row is named by what it did, whatever it claims.

    None for a mark or a change of analyst, which are no rating actions.
    """
    _, event, before, after = transition
    if type(event) is not e.Imported:
        if isinstance(event, e.Action):
            return event.action
        return "expire" if isinstance(event, e.Expired) else None
    if event.grade is None:
        return "expire" if event.reason == "expired" else "withdraw"
    live = before if before and before.is_live else None
    if (live is None or live.grade != event.grade) and scale.is_default(event.grade):
        return "default"
    if live is None:
        return "assign"
    if live.grade == after.grade and (only := changes_only(live, event)):
        return only
    if live.status == "expected" and after.status == "active":
        return "finalize"
    if live.grade != after.grade:
        if scale.notches(live.grade or "", event.grade) != 0:
            return "revise"
        if is_provisional(live.grade or "") != is_provisional(event.grade):
            return "finalize"
    return "outlook" if event.claimed == "outlook" else "affirm"


def is_assignment(first: e.Entry) -> bool:
    """Whether a history's first entry began the rating. A file may take it up at any point."""
    return not isinstance(first, e.Imported) or first.claimed == "assign"


def change_of(transition: Transition, scale: Scale) -> GradeChange | None:
    _, _, before, after = transition
    if before is None or not before.is_live or before.grade == after.grade:
        return None
    notches = scale.notches(before.grade or "", after.grade or "")
    return None if not notches else "upgrade" if notches > 0 else "downgrade"


def deviated_from(transition: Transition, scale: Scale) -> e.Basis | None:
    """The calculation whose range the decision lies outside: its own, or one that it left."""
    event = transition.event
    if not isinstance(event, e.Decision):
        return None
    bases = (event.basis, event.previous_methodology)
    return next((each for each in bases if deviates(each, transition.after.grade, scale)), None)


def deviation_of(transition: Transition, scale: Scale) -> str | None:
    """The reason, if the decision is a deviation."""
    event = transition.event
    if isinstance(event, e.Decision) and deviated_from(transition, scale):
        return event.deviation or event.exception or "No reason is on record."
    return None


def days_late(transition: Transition) -> int | None:
    """How long after its deadline the review came, if this transition ended an overdue one."""
    _, event, before, after = transition
    if before is None or before.review_due is None or before.review_due == after.review_due:
        return None
    return (event.on - before.review_due).days if event.on > before.review_due else None


def moves_dependents(transition: Transition) -> bool:
    """Whether ratings that rest on this one must be looked at again."""
    _, _, before, after = transition
    if before is None or not before.is_live:
        return False
    return (before.grade, before.sca, before.status) != (after.grade, after.sca, after.status)
