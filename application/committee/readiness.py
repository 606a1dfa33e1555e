"""What stands between a case and its publication, found by asking the rules themselves."""

from collections.abc import Callable, Iterator
from datetime import datetime, tzinfo
from functools import partial

from ratingbook.application.committee.disclosure import missing_from_analyst, require_complete
from ratingbook.application.committee.lookup import person, user_may
from ratingbook.application.committee.proposals import (
    are_estimates,
    as_proposed,
    proposed_actions,
    require_exception_reasons,
)
from ratingbook.application.committee.publishing import Publication
from ratingbook.application.committee.staleness import require_fresh
from ratingbook.application.committee.timing import Timing
from ratingbook.application.committee.views import Candidate, Obstacle, Readiness
from ratingbook.application.common.context import Context
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.independence.checks import bars
from ratingbook.domain.committee.case import DECIDED, OPEN, Case
from ratingbook.domain.errors import InvalidInput, NotFound, Refusal
from ratingbook.domain.people.user import User
from ratingbook.domain.time_zones import show_instant

REFUSALS = (Refusal, InvalidInput, NotFound)


def readiness_of(context: Context, session: ReadSession, case: Case) -> Readiness:
    stamp, zone = context.stamp(), context.config.timezone
    now, missing, obstacles = stamp.at, [], []
    try:
        if case.status in OPEN:
            actions = proposed_actions(context, session, case, stamp)
            proposed = as_proposed(session, actions, stamp)
            missing = missing_from_analyst(session, case, proposed, now)
    except REFUSALS as error:
        obstacles = [Obstacle.of(error)]
    else:
        if case.status == "draft":
            obstacles = _failing(
                partial(are_estimates, proposed),
                partial(require_exception_reasons, session, actions),
                partial(require_complete, session, missing, "Add it before you submit the case."),
            )
        elif case.status == "in_committee":
            submission = case.standing_round.submission
            obstacles = _failing(partial(require_fresh, session, submission, stamp.today))
        elif case.status in DECIDED:
            at = max(case.schedule.at, now) if case.schedule else now
            deviation = case.schedule.calendar_deviation if case.schedule else None
            publication = Publication(context, session, case, stamp, at, deviation)
            obstacles = _failing(*publication.checks()) or _failing(publication.rehearse)
    timing = Timing(session, case.standing_round, zone) if case.status in DECIDED else None
    allowed = timing.first_allowed(now) if timing else None
    return Readiness(
        obstacles=obstacles,
        missing_disclosure=missing,
        notice_ends=timing.waits if timing else {},
        publishable_from=allowed,
        why=[*_reasons(timing, now, zone)] if timing else [],
        needs_calendar_deviation=bool(timing and timing.off_calendar(allowed or now)),
        next_calendar_window=timing.next_calendar_window(allowed or now) if timing else None,
    )


def candidates_for(context: Context, session: ReadSession, case: Case) -> list[Candidate]:
    """Only compliance and the person may see a conflict, so the reason given is a general one."""
    barred = {
        (bar.user, bar.part): "They cannot take this part in this case."
        for bar in bars(session, case.scope.parties, context.today())
    }
    return [
        Candidate(
            name=name,
            title=person(session, name).title,
            cannot_sit=barred.get((name, "analyst")),
            cannot_chair="They lead the case."
            if name == case.lead
            else barred.get((name, "chair")),
        )
        for name in session.db.events.keys(User)
        if user_may(session, name, "sit_on_committee")
    ]


def _failing(*checks: Callable[[], object]) -> list[Obstacle]:
    obstacles = []
    for check in checks:
        try:
            check()
        except REFUSALS as error:
            obstacles.append(Obstacle.of(error))
    return obstacles


def _reasons(timing: Timing, now: datetime, zone: tzinfo) -> Iterator[str]:
    if not timing.waits:
        yield "No entity is owed a notice."
    for id, ends in timing.waits.items():
        entity = timing.names(id)
        if ends is None:
            yield f"{entity} is owed its notice, and then a full working day."
        else:
            verb = "ends" if now < ends else "ended"
            yield f"The notice period of {entity} {verb} at {show_instant(ends, zone)}."
    allowed, earliest = timing.first_allowed(now), timing.earliest
    if allowed and earliest and allowed > max(earliest, now):
        yield f"A sovereign rating waits until the markets close at {show_instant(allowed, zone)}."
    if off := timing.off_calendar(allowed or now):
        yield f"That day is no announced date for {timing.names(*off)}, so it needs an explanation."
