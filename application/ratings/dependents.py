"""Which ratings rest on which, and what a dependent's grade would be after its sources moved.

A rating rests on those that its calculation read. An issue's rating also rests on its issuer's
and its guarantor's on the same scale, with or without a calculator.
"""

from collections.abc import Iterator
from datetime import date

from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.ratings.views import Dependent
from ratingbook.domain.errors import BookError
from ratingbook.domain.methodologies.calculation import Calculation
from ratingbook.domain.ratings.appraisal import appraise
from ratingbook.domain.ratings.events import Source
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.subjects.subject import Issue


def rests_on(session: ReadSession, rating: Rating, state: State | None) -> list[str]:
    read = (source.rating for source in _read_by(state))
    return [*dict.fromkeys([*read, *_of_parties(session, rating)])]


def sources_of(session: ReadSession, rating: Rating, state: State, on: date) -> list[Source]:
    """What its calculation read, as it read it; then its parties' live ratings on that day."""
    sources = [*_read_by(state)]
    for id, role in _of_parties(session, rating).items():
        other = session.state_on(id, on)
        if other and other.is_live and other.grade and all(s.rating != id for s in sources):
            sources.append(Source(rating=id, role=role, grade=other.grade, sca=other.sca))
    return sources


def dependents(session: ReadSession, source: Rating, on: date | None = None) -> Iterator[Rating]:
    """The ratings that rest on this one, live or not: on that day, or as they last stood."""
    subject, scale, *_ = source.identity
    queries = session.db.ratings
    ids = {*queries.ever_resting_on(source.key), *queries.of_issues(subject, scale)}
    for rating in session.load_each(Rating, sorted(ids)):
        state = rating.timeline.state_on(on) if on else rating.timeline.last
        was_read = any(each.rating == source.key for each in _read_by(state))
        if was_read or (rating.identity.scale == scale and subject in _parties(session, rating)):
            yield rating


def recalculated(session: ReadSession, rating: Rating, on: date) -> Calculation | str:
    """The last inputs run on that day's grades; or why they give no result."""
    state = rating.timeline.state_on(on)
    try:
        basis = appraise(rating.identity, state, on, session, methodology=None, inputs=None)
    except BookError as error:
        return error.problem
    if basis and basis.calculation:
        return basis.calculation
    return (basis and basis.objection) or "It is under no calculator."


def dependents_of(session: ReadSession, source: Rating, when: When) -> list[Dependent]:
    found = []
    for rating in dependents(session, source, when.as_of):
        state, view = rating.timeline.state_on(when.as_of), session.db.ratings.one(rating.key, when)
        if not (view and state and state.is_live):
            continue
        result = recalculated(session, rating, when.as_of)
        if isinstance(result, Calculation):
            outcome = result.model_dump(include={"indicated", "best", "worst"})
        else:
            outcome = {"problem": result}
            if state.last_calculation is None:
                outcome["suggested"] = _suggested_grade(session, source, state, when.as_of)
        causes = [cause.rationale or "" for cause in state.open_dependencies]
        found.append(Dependent(rating=view, due_on=state.dependency_due, causes=causes, **outcome))
    return found


def _suggested_grade(session: ReadSession, source: Rating, state: State, on: date) -> str | None:
    """Its grade, moved as far as the source has since its first open cause. None if the source
    has defaulted or was withdrawn, which no notching can follow."""
    scale, now = session.scale(source.identity.scale), source.timeline.state_on(on)
    if not (now and now.is_live and now.grade in scale.grades and state.grade):
        return None
    causes = [mark.source_event for mark in state.open_dependencies if mark.source == source.id]
    if not causes or scale.is_default(state.grade):
        return state.grade
    then = Rating.replay(source.key, source.events[: min(causes)]).timeline.last
    if not (then and then.grade in scale.grades and state.grade in scale.grades):
        return None
    return scale.notch(state.grade, scale.notches(then.grade or "", now.grade or "") or 0)


def _read_by(state: State | None) -> tuple[Source, ...]:
    return state.last_calculation.rests_on if state and state.last_calculation else ()


def _parties(session: ReadSession, rating: Rating) -> dict[str, str]:
    """An issue's issuer and guarantor, each with that role."""
    issue = session.subject(rating.identity.subject).particulars
    if not isinstance(issue, Issue):
        return {}
    return ({issue.guarantor: "guarantor"} if issue.guarantor else {}) | {issue.issuer: "issuer"}


def _of_parties(session: ReadSession, rating: Rating) -> dict[str, str]:
    return {
        each.id: role
        for party, role in _parties(session, rating).items()
        for each in session.ratings_of(party)
        if each.scale == rating.identity.scale and session.load(Rating, each.id).exists
    }
