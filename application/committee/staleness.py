"""Whether the book still is as the committee saw it."""

from collections.abc import Iterator, Sequence
from datetime import date

from ratingbook.application.committee.lookup import scope_of
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.committee.events import CaseSubmitted
from ratingbook.domain.committee.rules import CASE_STALE
from ratingbook.domain.errors import Refusal
from ratingbook.domain.ratings.events import Basis, Decision, Defaulted
from ratingbook.domain.ratings.exceptions import foreign_above_national
from ratingbook.domain.ratings.preparation import PreparedAction
from ratingbook.domain.ratings.rating import Rating

_MOST_NAMED = 5


def require_fresh(session: ReadSession, submission: CaseSubmitted, day: date) -> None:
    if causes := [*dict.fromkeys(_changes(session, submission, day))]:
        raise _stale(causes)


def require_no_unseen_exception(
    session: ReadSession, actions: Sequence[PreparedAction], day: date
) -> None:
    """Once they are recorded: a sovereign's other rating may have moved since the submission."""
    graded = [each for each in actions if isinstance(each.event, Decision | Defaulted)]
    seen = {
        each.identity.subject
        for each in graded
        if any(made.kind == "foreign_above_national" for made in each.event.exceptions or ())
    }
    for each in graded:
        if each.identity.subject not in seen:
            for found in foreign_above_national(each.identity, day, session):
                raise _stale([f"{each.identity.subject} would now be an exception. {found.detail}"])


def _changes(session: ReadSession, submission: CaseSubmitted, day: date) -> Iterator[str]:
    own = set(submission.scope.ratings)
    for each in submission.actions:
        yield from _of_rating(session.load(Rating, each.identity.id), each, day)
        event = each.event
        if not isinstance(event, Decision):
            continue
        for basis in filter(None, (event.basis, event.previous_methodology)):
            yield from _of_sources(session, basis, own, day)
        if event.basis:
            version = session.methodology(event.basis.methodology).version_on(day).name
            if version != event.basis.version:
                yield f"Version {version} of {event.basis.methodology} is in force."
    then = submission.scope
    now = scope_of(session, then.ratings, then.subjects)
    for subject in then.subjects:
        if now.parties_of(subject) != then.parties_of(subject):
            yield f"The issuer, guarantor or parent of {subject} was corrected."


def _of_rating(rating: Rating, action: PreparedAction, day: date) -> Iterator[str]:
    if not rating.exists:
        return
    if rating.timeline.version != action.seen_version:
        yield f"{rating.key} has had an action or a correction."
        return
    then, now = rating.timeline.state_on(action.event.on), rating.timeline.state_on(day)
    if then and now and then.is_live and not now.is_live:
        yield f"{rating.key} is valid only through {then.expires_on}."


def _of_sources(session: ReadSession, basis: Basis, own: set[str], day: date) -> Iterator[str]:
    """A rating of the case itself was read as the case leaves it, and is checked by its version."""
    for source in basis.rests_on:
        if source.rating in own:
            continue
        state = session.state_on(source.rating, day)
        if state is None or state.status != "active":
            yield f"{source.rating}, which a calculation read, is no longer active."
        elif state.grade != source.grade:
            yield f"{source.rating} was read as {source.grade}, and is {state.grade}."
        elif state.sca != source.sca:
            yield f"The SCA of {source.rating}, which a calculation read, has changed."


def _stale(causes: Sequence[str]) -> Refusal:
    more = len(causes) - _MOST_NAMED
    listed = " ".join(causes[:_MOST_NAMED]) + (f" There are {more:,} more." if more > 0 else "")
    return Refusal(
        CASE_STALE,
        f"The book is no longer as the committee saw it. {listed}",
        "Edit the case, and submit it for a new vote.",
    )
