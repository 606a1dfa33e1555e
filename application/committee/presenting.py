"""A case as its reader sees it: where it stands, and what it waits for."""

from collections.abc import Iterator
from datetime import datetime, tzinfo
from typing import Any

from ratingbook.application.committee import views as v
from ratingbook.application.committee.disclosure import needed_from_chair
from ratingbook.application.committee.timing import Timing
from ratingbook.application.common.context import Context
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.aggregate import Event
from ratingbook.domain.committee import events as e
from ratingbook.domain.committee.case import DECIDED, Case
from ratingbook.domain.committee.published import CaseRecord
from ratingbook.domain.committee.rounds import Round
from ratingbook.domain.time_zones import show_instant

_STEP_OF: dict[type[Event], str] = {
    e.CaseOpened: "open",
    e.CaseEdited: "edit",
    e.CaseSubmitted: "submit",
    e.VoteCast: "vote",
    e.VoteClosed: "close",
    e.EntityNotified: "notify",
    e.EntityReplied: "reply",
    e.CaseAppealed: "appeal",
    e.BondAnnounced: "announce",
    e.CaseScheduled: "schedule",
    e.CaseHeld: "hold",
    e.CasePublished: "publish",
    e.CaseAbandoned: "abandon",
    e.CaseHandedOver: "hand_over",
}
_NOT_DETAILS = {*Event.model_fields, "draft", "scope", "actions", "estimates"}


def public_view(record: CaseRecord) -> v.CaseView:
    return v.CaseView(status="published", insider=False, **record.model_dump())


def case_summary(context: Context, session: ReadSession, case: Case) -> v.CaseSummary:
    return v.CaseSummary(**_summary(context, session, case))


def case_view(context: Context, session: ReadSession, case: Case) -> v.CaseView:
    voting = case.status == "in_committee"
    return v.CaseView(
        **_summary(context, session, case),
        **(_of_round(case.round) if case.round else {}),
        version=case.draft_version,
        team=[*case.team],
        items=[*case.draft.items],
        ratings=[*case.scope.ratings],
        disclosure=case.draft.disclosure,
        await_announcement=case.draft.await_announcement,
        announced=case.announced,
        close_needs=needed_from_chair(session, case, context.clock()) if voting else [],
        calendar_deviation=case.schedule.calendar_deviation if case.schedule else None,
        history=[*_history(case)],
    )


def _summary(context: Context, session: ReadSession, case: Case) -> dict[str, Any]:
    zone, actor = context.config.timezone, session.actor
    last = case.rounds[-1].submission if case.rounds else None
    timing = Timing(session, case.standing_round, zone) if case.status in DECIDED else None
    published = case.ending if isinstance(case.ending, e.CasePublished) else None
    return {
        "id": case.key,
        "title": case.draft.title,
        "status": case.status,
        "round": len(case.rounds),
        "lead": case.lead,
        "chair": last and last.chair,
        "members": last.members if last else (),
        "entities": case.scope.entities,
        "opened_at": case.opened_at,
        "earliest_publication": published.earliest if published else timing and timing.earliest,
        "scheduled_for": case.schedule and case.schedule.at,
        "published_at": published and published.at,
        "has_release": bool(published and last and not last.estimates),
        "insider": True,
        "held": case.hold and case.hold.rationale,
        "steps": case.steps_open_to(actor.name, actor.may("oversee")),
        "waiting_for": [
            *(
                _waits_to_go_out(case, timing, context.clock(), zone)
                if timing
                else _waits_for_decision(case, session.policy.quorum)
            )
        ],
    }


def _waits_for_decision(case: Case, quorum: int) -> Iterator[v.Wait]:
    if case.status == "draft":
        yield v.Wait(step="submit", who=[case.lead], text=f"{case.lead} is to submit it.")
    elif case.status == "in_committee":
        round = case.standing_round
        if absent := [name for name in round.voters if name not in round.votes]:
            yield v.Wait(step="vote", who=absent, text=f"Yet to vote: {', '.join(absent)}.")
        if len(round.voters) < quorum:
            text = f"The quorum is now {quorum}, so it must be submitted to more members."
            yield v.Wait(step="edit", who=[case.lead], text=text)
        elif len(round.votes) >= quorum and round.chair in round.votes:
            text = f"It has its quorum, and {round.chair} can close the vote."
            yield v.Wait(step="close", who=[round.chair], text=text)


def _waits_to_go_out(case: Case, timing: Timing, now: datetime, zone: tzinfo) -> Iterator[v.Wait]:
    analysts = [case.lead, *case.team]
    if case.schedule:
        text = f"It is scheduled for {show_instant(case.schedule.at, zone)}."
        yield v.Wait(step=None, who=[], text=text, until=case.schedule.at)
        return
    for id, ends in timing.waits.items():
        entity = timing.names(id)
        if ends is None:
            yield v.Wait(step="notify", who=analysts, text=f"{entity} is owed its notice.")
        elif now < ends:
            text = f"The notice period of {entity} runs until {show_instant(ends, zone)}."
            yield v.Wait(step=None, who=[], text=text, until=ends)
    if case.draft.await_announcement and not case.announced:
        yield v.Wait(step="announce", who=analysts, text="Its bond is not announced yet.")
    elif allowed := timing.first_allowed(now):
        step, text = "publish", "It is ready to be published or scheduled."
        if allowed > now:
            step, text = "schedule", f"It can be scheduled from {show_instant(allowed, zone)}."
        if case.hold:
            text = f"It was not published as scheduled. {case.hold.rationale}"
        yield v.Wait(step=step, who=[case.lead, case.standing_round.chair], text=text)


def _of_round(round: Round) -> dict[str, Any]:
    approval = round.approval
    return {
        "votes": [
            v.VoteView(member=name, vote=each.vote, reason=each.rationale, at=each.timestamp)
            for name, each in round.votes.items()
        ],
        "approved_at": approval and approval.at,
        "minutes": approval and approval.minutes,
        "minutes_summary": approval and approval.minutes_summary,
        "notices": [
            v.NoticeView(
                sent_at=each.at,
                **each.model_dump(include={"entity", "grounds", "recipients", "mailed"}),
            )
            for each in round.notices
        ],
        "replies": [
            v.ReplyView(entity=each.entity, outcome=each.outcome, text=each.rationale, at=each.at)
            for each in round.replies
        ],
    }


def _history(case: Case) -> Iterator[v.CaseHistoryItem]:
    round = 0
    for event in case.events:
        round += isinstance(event, e.CaseSubmitted)
        if step := _STEP_OF.get(type(event)):
            yield v.CaseHistoryItem(
                step=step,
                round=round,
                actor=event.actor,
                at=event.timestamp,
                reason=event.rationale,
                details=event.model_dump(mode="json", exclude=_NOT_DETAILS, exclude_none=True),
            )
