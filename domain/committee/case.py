"""The case aggregate: a proposal on its way from a draft, through a vote, to publication."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Literal, NamedTuple

from ratingbook.domain.aggregate import Aggregate, Event, Stamp
from ratingbook.domain.committee import events as e
from ratingbook.domain.committee import requests as r
from ratingbook.domain.committee.insiders import InsiderList, InsiderReason
from ratingbook.domain.committee.policy import PolicyTerms
from ratingbook.domain.committee.rounds import Round
from ratingbook.domain.committee.rules import (
    CASE_STATUS,
    FOUR_EYES,
    ISSUER_NOTICE,
    ONE_VOTE,
    QUORUM,
    UNSEEN_EDIT,
)
from ratingbook.domain.errors import Fault, Forbidden, InvalidInput, Refusal
from ratingbook.domain.people.permissions import Audience
from ratingbook.domain.people.vocabulary import Part
from ratingbook.domain.ratings.preparation import PreparedAction

CaseStatus = Literal["draft", "in_committee", "approved", "scheduled", "published", "abandoned"]
OPEN: tuple[CaseStatus, ...] = ("draft", "in_committee", "approved", "scheduled")
DECIDED: tuple[CaseStatus, ...] = ("approved", "scheduled")
_LEADING_FIRST: tuple[Part, ...] = ("lead", "chair", "analyst")


class StepRule(NamedTuple):
    who: tuple[InsiderReason, ...]
    when: tuple[CaseStatus, ...]


STEPS = {
    "edit": StepRule(("lead", "team"), OPEN),
    "submit": StepRule(("lead",), ("draft",)),
    "vote": StepRule(("chair", "member"), ("in_committee",)),
    "close": StepRule(("chair",), ("in_committee",)),
    "notify": StepRule(("lead", "team"), ("approved",)),
    "reply": StepRule(("lead", "team"), DECIDED),
    "appeal": StepRule(("chair", "member"), DECIDED),
    "announce": StepRule(("lead", "team"), OPEN),
    "schedule": StepRule(("lead", "chair"), DECIDED),
    "publish": StepRule(("lead", "chair"), DECIDED),
    "abandon": StepRule(("lead", "chair", "compliance"), OPEN),
    "hand_over": StepRule(("compliance",), OPEN),
}


class Case(Aggregate):
    """Proposed actions that are decided together, such as an issuer's downgrade and its bonds'.

    Its lead analyst *opens* it as a draft, and *submits* it to a chair and members, which starts
    a round and freezes its calculations. Each member *votes*, and the chair *closes* the vote: a
    majority approves the case, and anything less returns it to draft. Each rated entity is
    *notified*, and may *reply*. The case is then *published*, at once or as *scheduled*; a
    scheduled case that cannot go out is *held*. An *edit* or an *appeal* returns it to draft, and
    voids the round's votes, notices and schedule. Until it is published it can be *abandoned*.

    `STEPS` says who may take each step, and from which status: `require_step` comes first. The
    rules that read the rest of the book, such as notice periods, are applied before `publish`.
    """

    PREFIX = "case:"

    def begin(self) -> None:
        self.events: list[Event] = []
        self.status: CaseStatus = "draft"
        self.rounds: list[Round] = []
        self.round: Round | None = None  # the one that stands: none in a draft
        self.insiders = InsiderList()
        self.draft_version = 0  # the number of the event that last changed the draft
        self.scope = e.Scope(ratings=(), subjects={}, backers={})
        self.announced = False
        self.contributors: dict[str, Part] = {}  # whoever ever led it, worked on it or voted
        self.schedule: e.CaseScheduled | None = None
        self.hold: e.CaseHeld | None = None
        self.ending: e.CasePublished | e.CaseAbandoned | None = None

    @property
    def audience(self) -> Audience:
        """It stays confidential for ever. `PublishedCase` and `Release` are its public side."""
        return Audience(self.insiders.with_access, "oversee")

    @property
    def team(self) -> tuple[str, ...]:
        return tuple(name for name in self.draft.team if name != self.lead)

    @property
    def parts(self) -> dict[str, Part]:
        """Who takes part now. The lead and the chair keep that part if they have another too."""
        members = self.round.submission.members if self.round else ()
        parts: dict[str, Part] = dict.fromkeys((*self.team, *members), "analyst")
        if self.round:
            parts[self.round.chair] = "chair"
        parts[self.lead] = "lead"
        return parts

    @property
    def standing_round(self) -> Round:
        assert self.round is not None
        return self.round

    def steps_open_to(self, name: str, oversees: bool) -> list[str]:
        parts = self._parts_of(name, oversees)
        steps = [s for s, rule in STEPS.items() if self.status in rule.when and parts & {*rule.who}]
        has_voted = self.round is not None and name in self.round.votes
        return [step for step in steps if not (step == "vote" and has_voted)]

    def require_step(self, step: str, name: str, oversees: bool) -> None:
        who, when = STEPS[step]
        if self.status not in when:
            raise Refusal(
                CASE_STATUS,
                f"Cannot take the step {step}: the case's status is {self.status}.",
                f"That step needs the status {' or '.join(when)}.",
            )
        if not self._parts_of(name, oversees) & {*who}:
            raise Forbidden(
                f"{name} may not take the step {step} in this case.",
                f"It is for: {', '.join(who)}.",
            )

    def open(self, draft: r.Draft, scope: e.Scope, stamp: Stamp) -> None:
        self._record(e.CaseOpened, stamp, draft=draft, scope=scope)

    def edit(self, draft: r.Draft, scope: e.Scope, seen: int | None, stamp: Stamp) -> None:
        if seen is not None and seen != self.draft_version:
            editor = self.events[self.draft_version - self.INITIAL_VERSION].actor
            raise Refusal(
                UNSEEN_EDIT,
                f"The case is at version {self.draft_version}, not {seen}: {editor} edited it.",
                "Read it again, then repeat your change.",
            )
        self._record(e.CaseEdited, stamp, draft=draft, scope=scope)

    def require_committee(self, request: r.Submit, policy: PolicyTerms) -> None:
        self._require_four_eyes(self.lead, request.chair)
        if (seats := len({request.chair, *request.members})) < policy.quorum:
            raise Refusal(
                QUORUM,
                f"Cannot submit to a committee of {seats}: the quorum is {policy.quorum}.",
                "Name more members. The chair counts as one, and the lead analyst may be one.",
            )

    def submit(
        self,
        request: r.Submit,
        actions: Sequence[PreparedAction],
        scope: e.Scope,
        estimates: bool,
        stamp: Stamp,
    ) -> None:
        members = [name for name in request.members if name != request.chair]
        frozen = {"actions": actions, "scope": scope, "estimates": estimates}
        self._record(e.CaseSubmitted, stamp, chair=request.chair, members=members, **frozen)

    def vote(self, request: r.Vote, stamp: Stamp) -> None:
        round = self.standing_round
        if request.round not in (None, round.number):
            raise Refusal(
                CASE_STATUS,
                f"Cannot vote in round {request.round}: the case is in round {round.number}.",
                "Read the committee paper again, then vote.",
            )
        if stamp.actor in round.votes:
            raise Refusal(
                ONE_VOTE,
                f"{stamp.actor} has voted in round {round.number} already.",
                "A vote cannot be changed. Once the case is approved, a member can appeal.",
            )
        if request.vote == "against" and not request.reason:
            fault = Fault("reason", "is required for a vote against")
            raise InvalidInput("The vote step has 1 problem.", "Give your reason.", [fault])
        self._record(e.VoteCast, stamp, vote=request.vote, rationale=request.reason)

    def close(self, request: r.Close, policy: PolicyTerms, now: datetime, stamp: Stamp) -> None:
        round = self.standing_round
        if round.chair not in round.votes:
            raise Refusal(QUORUM, "Cannot close the vote: the chair has not voted.", "Vote first.")
        if len(round.votes) < policy.quorum:
            absent = ", ".join(name for name in round.voters if name not in round.votes)
            raise Refusal(
                QUORUM,
                f"Cannot close the vote: {len(round.votes)} voted, and the quorum is "
                f"{policy.quorum}.",
                f"Wait for {absent}."
                if len(round.voters) >= policy.quorum
                else "Have the lead analyst edit the case, and submit it to more members.",
            )
        self._record(
            e.VoteClosed,
            stamp,
            at=now,
            approved=round.has_majority,
            minutes=request.minutes,
            minutes_summary=request.minutes_summary or self.draft.disclosure.minutes_summary,
            attestation=policy.text("attestation") if request.attest else None,
        )

    def notify(self, request: r.Notify, now: datetime, stamp: Stamp) -> None:
        self.require_entity(request.entity)
        approval = self.standing_round.approval
        assert approval is not None
        now = max(now, approval.at)  # another machine's clock may be a little ahead
        sent_at = request.sent_at or now
        if not approval.at <= sent_at <= now:
            raise Refusal(
                ISSUER_NOTICE,
                f"Cannot record a notice as sent at {sent_at.isoformat()}: that is "
                f"{'in the future' if sent_at > now else 'before the approval'}.",
                f"Give a time from {approval.at.isoformat()} up to now, or none.",
            )
        told = request.model_dump(include={"entity", "grounds", "recipients"})
        self._record(e.EntityNotified, stamp, at=sent_at, mailed=request.send, **told)

    def reply(self, request: r.Reply, now: datetime, stamp: Stamp) -> None:
        self.require_entity(request.entity)
        sent_at = self.standing_round.first_notice(request.entity)
        if request.outcome == "no_errors" and sent_at is None:
            raise Refusal(
                ISSUER_NOTICE,
                f"Cannot record that {request.entity} found no errors: it has had no notice.",
                "Record the notice first.",
            )
        answer = {"entity": request.entity, "outcome": request.outcome, "rationale": request.text}
        self._record(e.EntityReplied, stamp, at=max(now, sent_at or now), **answer)

    def appeal(self, request: r.Appeal, stamp: Stamp) -> None:
        self._record(e.CaseAppealed, stamp, rationale=request.reason)

    def announce(self, stamp: Stamp) -> None:
        self._record(e.BondAnnounced, stamp)

    def require_quorum(self, policy: PolicyTerms) -> None:
        """For publication: the policy may have changed since the vote."""
        if (votes := len(self.standing_round.votes)) < policy.quorum:
            raise Refusal(
                QUORUM,
                f"The case had {votes} votes, and the quorum is now {policy.quorum}.",
                "Edit the case, and submit it for a new vote.",
            )

    def schedule_for(self, request: r.Schedule, stamp: Stamp) -> None:
        deviation = request.calendar_deviation
        self._record(e.CaseScheduled, stamp, at=request.at, calendar_deviation=deviation)

    def hold_back(self, why: str, rule: str | None, stamp: Stamp) -> None:
        self._record(e.CaseHeld, stamp, rationale=why, rule=rule)

    def publish(self, earliest: datetime, now: datetime, stamp: Stamp) -> None:
        self._record(e.CasePublished, stamp, at=now, earliest=earliest)

    def abandon(self, request: r.Abandon, stamp: Stamp) -> None:
        self._record(e.CaseAbandoned, stamp, rationale=request.reason)

    def hand_over(self, request: r.HandOver, stamp: Stamp) -> None:
        if self.round:
            self._require_four_eyes(request.lead, self.round.chair)
        self._record(e.CaseHandedOver, stamp, lead=request.lead, rationale=request.reason)

    def is_first_look(self, name: str) -> bool:
        """Whether showing it to that reader would add someone to the insider list."""
        return self.status != "published" and not self.insiders.lists(name)

    def record_look(self, stamp: Stamp) -> None:
        if self.is_first_look(stamp.actor):
            self._record(e.CaseSeen, stamp)

    def apply(self, event: Event) -> None:
        self.events.append(event)
        match event:
            case e.CaseOpened() | e.CaseEdited():
                if isinstance(event, e.CaseOpened):
                    self.lead, self.opened_at = event.actor, event.timestamp
                self.draft, self.draft_version = event.draft, event.originator_version
                self._set_scope(event.scope)
                self._return_to_draft()
                self._add_contributors(self.parts)
            case e.CaseSubmitted():
                self.round = Round(len(self.rounds) + 1, self.draft, event)
                self.rounds.append(self.round)
                self.status = "in_committee"
                self._set_scope(event.scope)
            case e.VoteCast():
                self.standing_round.votes[event.actor] = event
                self._add_contributors({event.actor: self.parts[event.actor]})
            case e.VoteClosed():
                self.standing_round.closing, self.status = event, "approved"
                if not event.approved:
                    self._return_to_draft()
            case e.EntityNotified():
                self.standing_round.notices.append(event)
                self.insiders.add_recipients(event)
            case e.EntityReplied():
                self.standing_round.replies.append(event)
                if event.outcome == "appeal":
                    self._return_to_draft()
            case e.CaseAppealed():
                self._return_to_draft()
            case e.BondAnnounced():
                self.announced = True
            case e.CaseScheduled():
                self.status, self.schedule, self.hold = "scheduled", event, None
            case e.CaseHeld():
                self.status, self.schedule, self.hold = "approved", None, event
            case e.CasePublished():
                self.status, self.ending, self.schedule, self.hold = "published", event, None, None
            case e.CaseAbandoned():
                self.status, self.ending, self.schedule, self.hold = "abandoned", event, None, None
            case e.CaseHandedOver():
                self.lead = event.lead
                self._add_contributors({event.lead: "lead"})
            case e.CaseSeen():
                self.insiders.add_look(event.actor, event.timestamp)
        if isinstance(event, e.CaseOpened | e.CaseEdited | e.CaseSubmitted | e.CaseHandedOver):
            self.insiders.grant(self._people(), event.timestamp)

    def _set_scope(self, scope: e.Scope) -> None:
        """An announcement does not cover a bond that joins the case after it."""
        self.announced &= {*scope.bonds} <= {*self.scope.bonds}
        self.scope = scope

    def _add_contributors(self, parts: Mapping[str, Part]) -> None:
        for name, part in parts.items():
            earlier = self.contributors.get(name, part)
            self.contributors[name] = min(part, earlier, key=_LEADING_FIRST.index)

    def _return_to_draft(self) -> None:
        self.status, self.round, self.schedule, self.hold = "draft", None, None, None

    def _people(self) -> dict[str, InsiderReason]:
        """The lead, the team, and the chair and members of every round."""
        people: list[tuple[str, InsiderReason]] = [(self.lead, "lead")]
        people += [(name, "team") for name in self.team]
        for round in self.rounds:
            people.append((round.chair, "chair"))
            people += [(name, "member") for name in round.submission.members]
        first: dict[str, InsiderReason] = {}
        for name, reason in people:
            first.setdefault(name, reason)
        return first

    def _parts_of(self, name: str, oversees: bool) -> set[InsiderReason]:
        """The last round's chair keeps that part while the case is back in draft."""
        last = self.rounds[-1] if self.rounds else None
        holds: dict[InsiderReason, bool] = {
            "lead": name == self.lead,
            "team": name in self.team,
            "chair": last is not None and name == last.chair,
            "member": last is not None and name in last.submission.members,
            "compliance": oversees,
        }
        return {part for part, held in holds.items() if held}

    def _require_four_eyes(self, lead: str, chair: str) -> None:
        if lead == chair:
            raise Refusal(
                FOUR_EYES,
                f"{lead} cannot both lead the case and chair its committee.",
                "Name someone else. The lead analyst may be a member.",
            )

    def require_entity(self, entity: str) -> None:
        if entity not in self.scope.entities:
            raise Refusal(
                ISSUER_NOTICE,
                f"{entity} is not an entity of this case.",
                f"Its entities are {', '.join(self.scope.entities[:20])}.",
            )
