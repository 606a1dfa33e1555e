"""What the committee owes: an approved case's publication, and next year's sovereign calendar."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import takewhile

from ratingbook.application.committee.lookup import reader_of
from ratingbook.application.committee.ports import CaseSearch
from ratingbook.application.common.times import When
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.deadlines.views import DueItem
from ratingbook.domain.committee.case import DECIDED, Case
from ratingbook.domain.committee.policy import Policy
from ratingbook.domain.committee.sovereign_calendar import SovereignCalendar
from ratingbook.domain.dates import ONE_DAY


def publication_deadlines(session: ReadSession, when: When) -> Iterator[DueItem]:
    # A day earlier, since `known_at` is not in the agency's time zone.
    first = min(when.as_of, when.known_at.date() - ONE_DAY) if when.known_at else when.as_of
    ids = [id for _, id in session.db.cases.find(CaseSearch(reader_of(session), open_on=first))]
    days = session.load(Policy, "").terms_on(when.as_of).publication_days
    for now in session.load_each(Case, ids):
        case = Case.replay(now.key, takewhile(lambda event: event.on <= when.as_of, now.events))
        if case.status not in DECIDED or (approval := case.standing_round.approval) is None:
            continue
        due_on = approval.on + timedelta(days=days)
        item = DueItem(
            kind="publication", case=case.key, due_on=due_on, overdue=due_on < when.as_of
        )
        # Compliance learns what a case is about only by a look, which the insider list records.
        if not now.is_first_look(session.actor.name):
            item = item.model_copy(update=_about(session, case))
        elif case.hold:
            item = item.model_copy(update={"detail": "It was not published as scheduled."})
        yield item


def calendar_deadlines(session: ReadSession, when: When) -> Iterator[DueItem]:
    """This year's is overdue only if it was owed when the last year ended."""
    year, policy = when.as_of.year, session.load(Policy, "")
    for wanted in (year, year + 1):
        due_on = date(wanted - 1, 12, 31)
        days = {when.as_of, min(due_on, when.as_of)}
        editions = session.load(SovereignCalendar, str(wanted)).editions
        if editions and editions[0].on <= when.as_of:
            continue
        listed = session.load(SovereignCalendar, str(wanted - 1)).entries
        if all("eu" in policy.terms_on(day).regimes for day in days) and all(
            session.db.cases.sovereigns_rated_on(day, listed, when.known_at) for day in days
        ):
            yield DueItem(
                kind="calendar",
                item=str(wanted),
                due_on=due_on,
                overdue=due_on < when.as_of,
                detail=f"The sovereign calendar of {wanted} is not set.",
            )


def _about(session: ReadSession, case: Case) -> dict[str, str | None]:
    first = case.scope.entities[0]
    held = f" It was not published as scheduled. {case.hold.rationale}" if case.hold else ""
    return {
        "subject": first,
        "subject_name": session.subject(first).particulars.name,
        "analyst": case.lead,
        "detail": f"{case.draft.title}.{held}" if held else case.draft.title,
    }
