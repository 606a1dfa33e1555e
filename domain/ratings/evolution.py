"""What each event does to a rating's state. Nothing here refuses."""

from datetime import timedelta
from typing import Any, Literal

from ratingbook.domain.aggregate import Event
from ratingbook.domain.dates import (
    ONE_DAY,
    add_months,
)
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.state import Observation, OnWatch, State
from ratingbook.domain.time_limits import review_deadline
from ratingbook.domain.vocabulary import EntityKind, Outlook

_NEVER_RATED = State("withdrawn")
_CARRIED = tuple(name for name in e.Action.model_fields if name in State._fields)


def evolve(last: State | None, event: e.Entry, kind: EntityKind) -> State | None:
    """The state after `event`, or None if the event has no effect at that point."""
    before = last.at(event.on) if last else _NEVER_RATED
    if type(event) is e.Imported:
        return _imported(before, event, kind)
    match event:
        case e.Expired():
            lapses = last is not None and last.expires_on == event.on - ONE_DAY
            return before if lapses else None
        case e.PutUnderObservation():
            if not before.is_live or before.methodology != event.methodology:
                return None
            observation = Observation(event, event.due_on)
            return before._replace(observations=(*before.observations, observation))
        case e.DependencyOpened() | e.ErrorOpened():
            return (
                before._replace(open_dependencies=(*before.open_dependencies, event))
                if before.is_live
                else None
            )
        case e.Reassigned() if last:
            return before._replace(analyst=event.analyst, analyst_assigned=True)
        case e.Action() if last or isinstance(event, e.Assigned):
            return _acted(before, event, kind)._replace(
                last_action_on=event.on,
                analyst=before.analyst if before.analyst_assigned else event.actor,
                warnings=warnings_of(event),
                **_carried(event),
            )
    return None


def warnings_of(action: Event) -> tuple[str, ...]:
    """What the person who records an action or a correction must be told."""
    warnings = [each.warning for each in getattr(action, "exceptions", None) or ()]
    if isinstance(action, e.Corrected) and action.replacement:
        warnings += warnings_of(action.replacement)
    if isinstance(action, e.Assigned) and action.other_scales:
        chosen, *others = action.other_scales
        warnings.append(
            f"No scale was named, so {action.grade} was put on {chosen}. "
            f"It is also a grade of {', '.join(others)}."
        )
    return tuple(warnings)


def _number_when_decided(event: Event) -> int:
    """An action answers only the marks with a lower number, which were on the book by then."""
    return vars(event).get("decided_as") or event.originator_version


def _carried(event: e.Action | e.Imported) -> dict[str, Any]:
    """What the event says of the facts that hold until another event says otherwise."""
    fields = vars(event)  # pydantic is slow to say that an attribute is missing
    return {name: said for name in _CARRIED if (said := fields.get(name)) is not None}


def _acted(before: State, event: e.AnalystAction, kind: EntityKind) -> State:
    match event:
        case e.Assigned():
            fresh = before._replace(estimate=event.estimate, sca=event.sca)
            return _decided(fresh, event, kind, event.grade, event.expected, event.outlook)
        case e.Finalized():
            return _decided(before, event, kind, event.grade or before.grade, False, None)
        case e.Revised() | e.Affirmed():
            grade = event.grade if isinstance(event, e.Revised) else before.grade
            expected, outlook = before.status == "expected", event.outlook or before.outlook
            assessed = before._replace(sca=event.sca or before.sca)
            return _decided(assessed, event, kind, grade, expected, outlook)
        case e.Defaulted():
            return _decided(before, event, kind, event.grade, False, None)
        case e.Withdrawn():
            return before.withdrawn(event.reason)
        case _ if not before.is_live:  # a withdrawal was imported into its past
            return before
        case e.OutlookChanged():
            review_due = (
                review_deadline(event.limits, kind, event.on) if before.status == "active" else None
            )
            return before._replace(outlook=event.outlook, review_due=review_due)
        case e.PlacedOnWatch():
            since = before.watch.since if before.watch else event.on
            return before._replace(watch=OnWatch(event.direction, since, event.decision_by))
        case e.Assessed():
            return before._replace(observations=_assessed(before.observations, event))


def _decided(
    before: State,
    event: e.Decision | e.Defaulted | e.Imported,
    kind: EntityKind,
    grade: str | None,
    expected: bool,
    outlook: Outlook | None,
    watch: OnWatch | None = None,
) -> State:
    """The grade is settled: the clock restarts, and what was waiting for a decision ends."""
    basis = (None if isinstance(event, e.Defaulted) else event.basis) or before.basis
    last_calculation = before.last_calculation
    if basis is not None and basis.inputs is not None:
        last_calculation = basis
    elif basis is not None and basis.methodology != before.methodology:
        last_calculation = None
    number, observations, causes = (
        _number_when_decided(event),
        before.observations,
        before.open_dependencies,
    )
    if observations or causes:
        observations = tuple(o for o in observations if o.mark.originator_version > number)
        causes = tuple(cause for cause in causes if cause.originator_version > number)
    life = timedelta(days=event.limits.expected_rating_days) if expected else None
    return before._replace(
        status="expected" if expected else "active",
        grade=grade,
        marked_e=expected,
        outlook=outlook,
        watch=watch,
        live_since=before.live_since if before.is_live else event.on,
        last_action_on=event.on,
        review_due=None if expected else review_deadline(event.limits, kind, event.on),
        expires_on=event.on + life if life else None,
        withdrawal_reason=None,
        basis=basis,
        last_calculation=last_calculation,
        observations=observations,
        open_dependencies=causes,
    )


def _assessed(observations: tuple[Observation, ...], event: e.Assessed) -> tuple[Observation, ...]:
    left = []
    for each in observations:
        if each.assessed or each.mark.originator_version > _number_when_decided(event):
            left.append(each)
        elif event.needs_review:
            restarted = add_months(min(event.on, each.due_on), each.mark.limits.rerating_months)
            due_on = restarted if event.restarts_period else each.due_on
            left.append(Observation(each.mark, due_on, assessed=True))
    return tuple(left)


def _imported(before: State, row: e.Imported, kind: EntityKind) -> State:
    if (carried := _carried(row)) or before.warnings:
        if row.grade is None:
            carried.pop("solicited", None)  # a withdrawal does not say how the rating came about
        before = before._replace(warnings=(), **carried)
    if row.grade is None:
        reason = row.reason or before.withdrawal_reason or "other"
        return before.withdrawn(reason)._replace(last_action_on=row.on)
    watch, outlook = None, row.outlook
    if row.watch:
        watch = OnWatch(row.watch, before.watch.since if before.watch else row.on, row.decision_by)
        outlook = outlook or before.outlook
    only = changes_only(before, row)
    if only is None:
        return _decided(before, row, kind, row.grade, bool(row.expected), outlook, watch)
    after = before._replace(grade=row.grade, watch=watch, last_action_on=row.on)
    if only == "watch":
        return after._replace(outlook=outlook or before.outlook)
    review_due = review_deadline(row.limits, kind, row.on)
    return after._replace(outlook=outlook, review_due=review_due, basis=before.basis or row.basis)


def changes_only(before: State, row: e.Imported) -> Literal["outlook", "watch"] | None:
    """Whether the row does no more than that action would, and so decides nothing on the grade.

    A watch's row may bring a new grade. Then the action that set it is missing from the file.
    """
    if not before.is_live or bool(row.expected) != before.marked_e:
        return None
    if row.claimed == "watch":
        return "watch"
    if row.grade != before.grade or row.claimed not in (None, "outlook"):
        return None
    new_outlook = row.claimed == "outlook" or row.outlook not in (None, before.outlook)
    if new_outlook and before.status == "active":
        return "outlook"
    return "watch" if row.watch not in (None, before.watch and before.watch.direction) else None
