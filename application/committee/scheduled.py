"""Publishing the cases whose time has come. Any number of processes may do so at once."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Literal

from ratingbook.application.committee.mail import tell_of_hold
from ratingbook.application.committee.publishing import Publication, time_of_step
from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.context import Context
from ratingbook.application.common.unit_of_work import UnitOfWork
from ratingbook.domain.committee.case import Case
from ratingbook.domain.committee.events import CaseScheduled
from ratingbook.domain.committee.rules import SCHEDULE_TIME
from ratingbook.domain.errors import BookError, InvalidInput, NotFound, Refusal
from ratingbook.domain.people.permissions import Permission
from ratingbook.domain.time_zones import show_instant

_Outcome = Literal["published", "held"] | None
_PERMISSIONS: frozenset[Permission] = frozenset({"read", "supervise"})


def publish_due(context: Context) -> list[str]:
    """Each case has its own transaction, and no mail is sent until all have had their turn."""
    context.actor.require("supervise")
    # The case's analysts read why it was held, so no refusal may tell what only compliance knows.
    context = replace(context, actor=replace(context.actor, permissions=_PERMISSIONS))
    with context.reading() as session:
        due = session.db.cases.scheduled_by(context.clock())
    outcomes, faults = {}, []
    for id in due:
        try:
            outcomes[id] = _publish_or_hold(context, id)
        except Exception as fault:  # it must not keep the others waiting
            faults.append(fault)
    for id, outcome in outcomes.items():
        if outcome == "held":
            tell_of_hold(context, id)
    if faults:
        raise faults[0]
    return [id for id, outcome in outcomes.items() if outcome == "published"]


@in_bulk()
def _publish_or_hold(context: Context, id: str) -> _Outcome:
    """None if another process, or a person, got there first."""
    schedule = None
    try:
        with context.writing("supervise") as uow:
            case, now = uow.load_for_rules(Case, id), time_of_step(context, uow.stamp)
            if case.schedule is None or case.schedule.at > now:
                return None
            schedule = case.schedule
            _require_on_time(context, uow, schedule, now)
            Publication(context, uow, case, uow.stamp, now, schedule.calendar_deviation).record()
        return "published"
    except (Refusal, InvalidInput, NotFound) as refusal:
        if schedule is None:
            raise
        return _hold(context, id, schedule, refusal)


def _require_on_time(
    context: Context, uow: UnitOfWork, schedule: CaseScheduled, now: datetime
) -> None:
    minutes = uow.policy.schedule_grace_minutes
    if now - schedule.at > timedelta(minutes=minutes):
        raise Refusal(
            SCHEDULE_TIME,
            f"It was scheduled for {show_instant(schedule.at, context.config.timezone)}, and "
            f"no scheduler reached it within {minutes} minutes.",
            "Publish it, or schedule it again.",
        )


def _hold(context: Context, id: str, schedule: CaseScheduled, why: BookError) -> _Outcome:
    with context.writing("supervise") as uow:
        case = uow.load_for_rules(Case, id)
        if case.schedule != schedule:
            return None
        rule = why.rule.name if isinstance(why, Refusal) else None
        case.hold_back(f"{why.problem} {why.remedy}".strip(), rule, uow.stamp)
    return "held"
