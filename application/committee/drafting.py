"""First drafts for the analyst to correct: the items for an issuer's bonds, and two texts."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from ratingbook.application.committee.proposals import transition_of
from ratingbook.application.common.context import Context
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.dependents import dependents, recalculated
from ratingbook.application.ratings.execution import Recorded, record_actions
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.methodologies.sensitivity import Direction, sensitivity
from ratingbook.domain.ratings.events import Basis, Decision, PlacedOnWatch
from ratingbook.domain.ratings.preparation import PreparedAction
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.timeline import Transition

_MOST_DRIVERS = 5
_MOST_RATINGS = 20


def bond_items(
    context: Context, session: ReadSession, actions: Sequence[PreparedAction], stamp: Stamp
) -> list[dict[str, Any]]:
    """An item for each live bond that rests on one of these actions' entities, and has none yet."""
    trial = session.scratch()
    done = record_actions(context, trial, actions, stamp, stamp.actor, on=stamp.today)
    items: dict[str, dict[str, Any]] = {}
    in_case = {rating.key for rating, _ in done}
    for recorded in done:
        source, move = recorded[0], transition_of(recorded)
        for bond in () if source.is_issue else dependents(trial, source):
            state = bond.timeline.state_on(stamp.today)
            if bond.key in in_case or not (bond.is_issue and state and state.is_live):
                continue
            if state.estimate == move.after.estimate and (item := _follow(trial, bond, move)):
                name = trial.subject(source.identity.subject).particulars.name
                rationale = f"It follows the action on {name.removesuffix('.')}."
                items[bond.key] = {"rating": bond.key, **item, "rationale": rationale}
    return [*items.values()]


def _follow(trial: ReadSession, bond: Rating, move: Transition) -> dict[str, Any] | None:
    """An issuer's outlook, default or withdrawal says nothing certain about its bonds."""
    event, today = move.event, move.event.on
    state, scale = bond.timeline.state_on(today), trial.scale(bond.identity.scale)
    if not (state and state.grade in scale.grades):
        return None
    if isinstance(event, PlacedOnWatch):
        watch = event.model_dump(mode="json", include={"direction", "decision_by", "justification"})
        return {"action": "watch", **{key: value for key, value in watch.items() if value}}
    if not isinstance(event, Decision):
        return None
    grade = _grade_after(trial, bond, state.grade or "", move, today)
    return {"action": "affirm"} if grade == state.grade else {"action": "revise", "grade": grade}


def _grade_after(trial: ReadSession, bond: Rating, grade: str, move: Transition, on: date) -> str:
    """It moves as many notches as its issuer, if its calculator's range allows that."""
    scale = trial.scale(bond.identity.scale)
    was = move.before.grade if move.before and move.before.is_live else None
    moved = scale.notch(grade, scale.notches(was or "", move.after.grade or "") or 0)
    result = recalculated(trial, bond, on)
    if isinstance(result, str) or not (result.indicated and result.best and result.worst):
        return moved
    return moved if scale.lies_within(moved, result.best, result.worst) else result.indicated


def draft_sources(session: ReadSession, proposed: Sequence[Recorded]) -> str | None:
    """The sources that the inputs name, and the ratings that the calculations read."""
    named: dict[str, None] = {}
    for _, basis in _calculated(proposed):
        for each in (basis.sources or {}).values():
            named[f"{each.source} ({each.date})" if each.date else each.source] = None
        for read in basis.rests_on:
            rating = session.load(Rating, read.rating)
            if rating.exists and not (rating.timeline.last and rating.timeline.last.estimate):
                name = session.subject(rating.identity.subject).particulars.name
                named[f"the agency's rating of {name}"] = None
    return "; ".join(named) + "." if named else None


def draft_sensitivity(session: ReadSession, proposed: Sequence[Recorded]) -> str | None:
    """Each rating's best and worst case, and for a scored one the inputs that would move it."""
    paragraphs = []
    for rating, basis in [*_calculated(proposed)][:_MOST_RATINGS]:
        name = session.subject(rating.identity.subject).particulars.name
        if sentences := " ".join(_sensitivity_of(session, rating, basis)):
            paragraphs.append(f"{name}: {sentences}")
    return "\n\n".join(paragraphs) or None


def _calculated(proposed: Sequence[Recorded]) -> Iterator[tuple[Rating, Basis]]:
    for rating, event in proposed:
        basis = event.basis if isinstance(event, Decision) else None
        basis = basis or transition_of((rating, event)).after.last_calculation
        if basis and basis.calculation:
            yield rating, basis


def _sensitivity_of(session: ReadSession, rating: Rating, basis: Basis) -> Iterator[str]:
    result, methodology = basis.calculation, session.methodology(basis.methodology)
    if not (result and result.best and result.worst):
        return
    charter, scale = methodology.charter, session.scale(rating.identity.scale)
    best, worst, drivers = result.best, result.worst, []
    if charter.calculator and (position := getattr(charter.package, "score_position", None)):
        parameters = methodology.named(basis.version).parameters
        found = sensitivity(charter.calculator, position, basis.inputs, parameters)
        up, down = found.up.changes[:_MOST_DRIVERS], found.down.changes[:_MOST_DRIVERS]
        best = scale.better(best, *(each.grade for each in up))
        worst = scale.worse(worst, *(each.grade for each in down))
        drivers = [*_drivers("higher", found.up), *_drivers("lower", found.down)]
    yield f"The methodology indicates {result.indicated}."
    yield from drivers
    yield f"The best case is {best}, and the worst case is {worst}."


def _drivers(way: str, direction: Direction) -> Iterator[str]:
    if changes := direction.changes[:_MOST_DRIVERS]:
        listed = "; ".join(f"{c.path} from {c.present} to {c.value} ({c.grade})" for c in changes)
        yield f"Any one of these changes would indicate a {way} grade: {listed}."
