"""What became of each deadline."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import Any, Literal, get_args

from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.reports.filters import Outcome, TimelinessFilter
from ratingbook.application.reports.listing import Key, Keyed, Serial
from ratingbook.application.reports.ports import Step
from ratingbook.application.reports.views import Deadline, DeadlineCount
from ratingbook.domain.dates import ONE_DAY
from ratingbook.domain.governance.obligations import obligations
from ratingbook.domain.vocabulary import DeadlineKind, MethodologyDeadlineKind, RatingDeadlineKind

KEY_TYPES = (str, str, Serial)  # "methodology" or "rating", its id, and the place among its own
NOTES = (
    "A deadline is met on its last day. One that was moved or ended after that day is late.",
    "Replaced: it was moved in time. Ended: the rating was withdrawn or expired in time.",
    "An expiry is never late: an expected rating that is not finalized or renewed has expired.",
)
_OF_METHODOLOGIES = get_args(MethodologyDeadlineKind)


def deadlines(
    session: ReadSession, when: When, only: TimelinessFilter, after: Key | None
) -> Keyed[Deadline]:
    """The methodologies' and then the ratings', each one's by date."""
    for owner, owed in _by_owner(session, when, only, after):
        for place, each in enumerate(sorted(owed, key=lambda each: each["due_on"])):
            if _wanted(each, only) and (after is None or (*owner, place) > after):
                yield (*owner, place), Deadline(**each)


def count(found: Iterable[Deadline]) -> Iterator[DeadlineCount]:
    outcomes: dict[DeadlineKind, Counter[Outcome]] = defaultdict(Counter)
    worst: dict[DeadlineKind, int] = {}
    for deadline in found:
        outcomes[deadline.kind][deadline.outcome] += 1
        if deadline.days_late:
            worst[deadline.kind] = max(deadline.days_late, worst.get(deadline.kind, 0))
    for kind in get_args(Literal[RatingDeadlineKind, MethodologyDeadlineKind]):
        yield DeadlineCount(
            kind=kind,
            deadlines=outcomes[kind].total(),
            most_days_late=worst.get(kind),
            **{outcome: outcomes[kind][outcome] for outcome in get_args(Outcome)},
        )


Fields = dict[str, Any]  # of a `Deadline`, which is built only if it is wanted


def _wanted(each: Fields, only: TimelinessFilter) -> bool:
    return (
        only.covers(each["due_on"])
        and only.kind in (None, each["kind"])
        and only.outcome in (None, each["outcome"])
        and only.analyst in (None, each.get("analyst"))
    )


def _by_owner(
    session: ReadSession, when: When, only: TimelinessFilter, after: Key | None
) -> Iterator[tuple[tuple[str, str], Iterable[Fields]]]:
    if not only.subject:
        for id in sorted(session.methodology_ids()):
            yield ("methodology", id), _of_methodology(session, id, when)
    if only.kind not in _OF_METHODOLOGIES:
        first = after[1] if after and after[0] == "rating" else ""
        steps = session.db.reports.steps(when, only.subject, first)
        for id, its_steps in groupby(steps, attrgetter("rating")):
            yield ("rating", id), _of_rating(its_steps, when.as_of)


def _of_methodology(session: ReadSession, id: str, when: When) -> Iterator[Fields]:
    for owed in obligations(session.methodology(id), session.db.ratings.usage(id, when.known_at)):
        if owed.opened_on > when.as_of:
            continue
        if owed.closed_on is None or owed.is_open(when.as_of):
            result = _still_open(owed.due_on, when.as_of)
        else:
            result = _closed(owed.due_on, owed.closed_on, "replaced" if owed.replaced else "met")
        yield result | {
            "kind": owed.kind,
            "methodology": id,
            "opened_on": owed.opened_on,
            "due_on": owed.due_on,
            "detail": owed.detail,
        }


def _of_rating(steps: Iterable[Step], as_of: date) -> Iterator[Fields]:
    """A deadline lasts as long as each step leaves the same date for its kind."""
    opened: dict[RatingDeadlineKind, date] = {}
    last: Step | None = None
    for step in _with_expiries(steps, as_of):
        if last:
            for kind, due_on in last.deadlines.items():
                if step.deadlines.get(kind) != due_on:
                    yield _about(last, kind, opened.pop(kind)) | _closed_by(step, kind, due_on)
        for kind in step.deadlines:
            opened.setdefault(kind, step.on)
        last = step
    if last:
        for kind, due_on in last.deadlines.items():
            yield _about(last, kind, opened[kind]) | _still_open(due_on, as_of)


def _with_expiries(steps: Iterable[Step], as_of: date) -> Iterator[Step]:
    """An expected rating lapses whether or not that is on record."""

    def expiry(step: Step | None, day: date) -> Iterator[Step]:
        if step and (last_day := step.deadlines.get("expiry")) and last_day < day:
            yield step._replace(on=last_day + ONE_DAY, action="expire", deadlines={})

    last = None
    for step in steps:
        yield from expiry(last, step.on)
        yield (last := step)
    yield from expiry(last, as_of)


def _about(step: Step, kind: RatingDeadlineKind, opened_on: date) -> Fields:
    return {
        "kind": kind,
        "rating": step.rating,
        "subject_name": step.subject_name,
        "issuer_name": step.issuer_name,
        "analyst": step.analyst,
        "opened_on": opened_on,
        "due_on": step.deadlines[kind],
    }


def _closed_by(step: Step, kind: RatingDeadlineKind, due_on: date) -> Fields:
    outcome: Outcome = "met"
    if step.action == "expire" and step.on - ONE_DAY <= due_on:  # gone before it could be late
        outcome = "expired" if kind == "expiry" else "ended"
        return {"outcome": outcome, "closed_on": step.on, "closed_by": step.action}
    if step.action == "withdraw":
        outcome = "ended"
    elif step.action in (None, "watch") or (step.action == "assess" and kind in step.deadlines):
        outcome = "replaced"
    return _closed(due_on, step.on, outcome) | {"closed_by": step.action}


def _closed(due_on: date, closed_on: date, if_in_time: Outcome) -> Fields:
    days = (closed_on - due_on).days
    if days > 0:
        return {"outcome": "late", "closed_on": closed_on, "days_late": days}
    spare = -days if if_in_time == "met" else None
    return {"outcome": if_in_time, "closed_on": closed_on, "days_to_spare": spare}


def _still_open(due_on: date, as_of: date) -> Fields:
    days = (as_of - due_on).days
    if days > 0:
        return {"outcome": "overdue", "days_late": days}
    return {"outcome": "open", "days_to_spare": -days}
