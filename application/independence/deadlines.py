"""What independence adds to `due`: findings that are owed, and rotations that are near."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.deadlines.views import DueItem
from ratingbook.application.independence.inquiries import (
    acted_on,
    all_departures,
    ratings_in_question,
)
from ratingbook.application.independence.participation import rotation_applies, tenures
from ratingbook.domain.people.conflicts import Conflict
from ratingbook.domain.people.findings import Inquiry
from ratingbook.domain.people.look_back import TIME_TO_ACT, Departure
from ratingbook.domain.people.rotation import NOTICE_DAYS
from ratingbook.domain.ratings.rating import Rating


def conflict_deadlines(session: ReadSession, when: When) -> Iterator[DueItem]:
    if not session.actor.may("oversee"):
        return
    for conflict in session.load_each(Conflict, session.db.events.keys(Conflict)):
        interest, ratings = conflict.interest, ratings_in_question(session, conflict, when.as_of)
        detail = f"{interest.user or 'The agency'}: {interest.kind}, with {interest.entity}."
        opened = dict.fromkeys(ratings, conflict.opens_on)
        yield from _findings_owed(session, conflict, opened, when, detail)


def look_back_deadlines(session: ReadSession, when: When) -> Iterator[DueItem]:
    """Compliance owes the findings. The action that one calls for is shown to the rating's
    analyst too, without the grounds."""
    oversees = session.actor.may("oversee")
    for departure in all_departures(session):
        move = departure.recorded.move
        detail = f"{move.user} left on {move.left_on} for {move.firm or ', '.join(move.entities)}."
        if oversees:
            yield from _findings_owed(session, departure, departure.ratings, when, detail)
        for item in _actions_owed(session, departure, when):
            if oversees or item.analyst == session.actor.name:
                yield item


def rotation_deadlines(session: ReadSession, when: When) -> Iterator[DueItem]:
    """Each is due on the person's last day, and is gone the day after, when the rule bars them."""
    if not (session.actor.may("oversee") and rotation_applies(session)):
        return
    today, horizon = when.as_of, when.as_of + timedelta(days=NOTICE_DAYS)
    entities = session.db.independence.entities_with_limit(today, horizon)
    for user, entity, tenure in tenures(session, entities, today):
        if today <= tenure.limit <= horizon:
            yield DueItem(
                kind="rotation",
                due_on=tenure.limit,
                overdue=False,
                item=f"{user}/{entity}",
                subject=entity,
                subject_name=session.subject(entity).particulars.name,
                detail=f"The last day on which {user} may take part.",
            )


def _findings_owed(
    session: ReadSession, inquiry: Inquiry, opened: Mapping[str, date], when: When, detail: str
) -> Iterator[DueItem]:
    """Each is due on the day that its rating was put in question."""
    found = {id for id, finding in inquiry.findings.items() if finding.on <= when.as_of}
    for id, day in opened.items():
        if day <= when.as_of and id not in found:
            yield _item(session, inquiry, id, day, when, detail)


def _actions_owed(session: ReadSession, departure: Departure, when: When) -> Iterator[DueItem]:
    for id, finding in departure.findings.items():
        state = session.state_on(id, when.as_of)
        if finding.outcome == "stands" or finding.on > when.as_of or not (state and state.is_live):
            continue
        if (acted_on(session, departure, id) or date.max) > when.as_of:
            detail = "Compliance asks for a revision, an affirmation or a watch."
            item = _item(session, departure, id, finding.on + TIME_TO_ACT, when, detail)
            yield item.model_copy(update={"analyst": state.analyst})


def _item(
    session: ReadSession, inquiry: Inquiry, rating: str, due_on: date, when: When, detail: str
) -> DueItem:
    subject = session.subject(session.load(Rating, rating).identity.subject)
    return DueItem(
        kind="conflict" if isinstance(inquiry, Conflict) else "look_back",
        due_on=due_on,
        overdue=due_on < when.as_of,
        item=f"{inquiry.key}/{rating}",
        rating=rating,
        subject=subject.key,
        subject_name=subject.particulars.name,
        detail=detail,
    )
