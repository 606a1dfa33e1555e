"""Who took part in what: by published cases, direct actions and recorded earlier service."""

from collections.abc import Iterable, Iterator
from datetime import date

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.people.rotation import Tenure, tenure_on
from ratingbook.domain.people.service_record import ServiceRecord
from ratingbook.domain.ratings.events import Action
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.subjects.subject import Issue


def entities_behind(session: ReadSession, subjects: Iterable[str]) -> list[str]:
    """Each entity itself, and each issue's issuer, guarantor and parent."""
    found: list[str | None] = []
    for id in subjects:
        issue = session.subject(id).particulars
        found += (issue.issuer, issue.guarantor, issue.parent) if isinstance(issue, Issue) else [id]
    return [*dict.fromkeys(filter(None, found))]


def ratings_concerning(session: ReadSession, entity: str) -> Iterator[Rating]:
    """The entity's own, and those of the issues that name it."""
    own = [each.id for each in session.ratings_of(entity)]
    return session.load_each(Rating, dict.fromkeys([*own, *session.db.ratings.of_issues(entity)]))


def ratings_decided(
    session: ReadSession, user: str, entity: str, first: date, last: date
) -> Iterator[Rating]:
    """The entity's ratings that this person had a part in, from one day through another.

    Earlier service names no ratings, so it counts for each one that was live during it.
    """
    record = session.load_for_rules(ServiceRecord, entity)
    cases = (case for case in record.cases if user in case.parts and first <= case.on <= last)
    in_committee = {rating for case in cases for rating in case.ratings}
    earlier = [
        (max(each.since, first), min(each.until, last))
        for each in record.earlier_service
        if each.user == user and each.since <= last and first <= each.until
    ]
    for rating in ratings_concerning(session, entity):
        if (
            rating.key in in_committee
            or _acted_on(rating, user, first, last)
            or any(was_live(rating, *span) for span in earlier)
        ):
            yield rating


def was_live(rating: Rating, first: date, last: date) -> bool:
    """On any of those days."""
    starts = (period.transition.event.on for period in rating.timeline.current)
    days = [first, *(day for day in starts if first < day <= last)]
    return any(state and state.is_live for state in map(rating.timeline.state_on, days))


def tenures(
    session: ReadSession, entities: Iterable[str], on: date
) -> Iterator[tuple[str, str, Tenure]]:
    """With its user and entity: each time that is running on that day, or is being sat out."""
    for entity in entities:
        for user, own in session.load_for_rules(ServiceRecord, entity).involvements().items():
            if tenure := tenure_on(on, own):
                yield user, entity, tenure


def rotation_applies(session: ReadSession) -> bool:
    return "eu" in session.policy.regimes and not session.policy.rotation_exemption


def _acted_on(rating: Rating, user: str, first: date, last: date) -> bool:
    """An action counts even if it was corrected later."""
    return any(
        isinstance(event, Action)
        and user in (event.actor, event.approver)
        and first <= event.on <= last
        for event in rating.events
    )
