"""The ratings that a conflict or a departure puts in question, and what became of each."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.independence.participation import (
    ratings_concerning,
    ratings_decided,
    was_live,
)
from ratingbook.domain.dates import ONE_DAY
from ratingbook.domain.people.conflicts import Conflict, Interest
from ratingbook.domain.people.findings import FindingRecorded
from ratingbook.domain.people.look_back import Departure
from ratingbook.domain.ratings import events as e
from ratingbook.domain.ratings.rating import Rating

REVIEWS = (e.Revised, e.Affirmed, e.Finalized, e.Defaulted)


def conflicts_with(session: ReadSession, entities: Iterable[str]) -> Iterator[Conflict]:
    """For rules: it includes those that the actor may not see."""
    ids = (id for entity in entities for id in session.db.independence.conflicts_with(entity))
    return (found for id in ids if (found := session.load_for_rules(Conflict, id)).exists)


def all_departures(session: ReadSession) -> Iterator[Departure]:
    """For rules: it includes those that the actor may not see."""
    ids = session.db.events.keys(Departure)
    return (found for id in ids if (found := session.load_for_rules(Departure, id)).exists)


def ratings_touched(session: ReadSession, interest: Interest, day: date) -> list[str]:
    """Those live on that day that the person decided before the conflict was over or, if it is
    the agency's, that were live before it was over."""
    last = min(day, interest.until or day)
    if interest.user:
        ratings = ratings_decided(session, interest.user, interest.entity, date.min, last)
    else:
        ratings = ratings_concerning(session, interest.entity)
    return [r.key for r in ratings if was_live(r, day, day) and was_live(r, date.min, last)]


def ratings_in_question(session: ReadSession, conflict: Conflict, on: date) -> Sequence[str]:
    """They are fixed when it is declared, unless it begins later than that."""
    if on < conflict.opens_on or not conflict.holds_on(conflict.interest.since):
        return [*conflict.findings]
    if conflict.opens_on == conflict.declared.on:
        return conflict.declared.ratings
    return ratings_touched(session, conflict.interest, conflict.opens_on - ONE_DAY)


def answered_on(
    session: ReadSession, finding: FindingRecorded, by: tuple[type[e.Action], ...]
) -> date | None:
    """When the rating first had such an action after the finding, or ceased to be live."""
    rating = session.load(Rating, finding.rating)
    if not was_live(rating, finding.on, finding.on):
        return finding.on
    for place, event, _, after in (period.transition for period in rating.timeline.current):
        if place > finding.rating_version and (isinstance(event, by) or not after.is_live):
            return max(event.on, finding.on)
    return None


def acted_on(session: ReadSession, inquiry: Conflict | Departure, rating: str) -> date | None:
    """When what the finding calls for was done. After a look-back, a watch is enough."""
    finding = inquiry.findings[rating]
    if finding.outcome == "withdraw":
        return answered_on(session, finding, ())
    watch = (e.PlacedOnWatch,) if isinstance(inquiry, Departure) else ()
    return answered_on(session, finding, (*REVIEWS, *watch))
