"""What queries return about cases."""

from datetime import datetime
from typing import Any, Literal

from pydantic import Field

from ratingbook.application.ratings.views import ActionPreview, HistoryItem
from ratingbook.domain.committee.case import CaseStatus
from ratingbook.domain.committee.published import InputChange
from ratingbook.domain.committee.requests import Disclosure, ReplyOutcome, VoteKind
from ratingbook.domain.errors import BookError, InvalidInput, Refusal
from ratingbook.domain.values import Value


class Wait(Value):
    """One thing that a case waits for."""

    step: str | None = Field(description="The step that ends it. Null if only time does.")
    who: list[str] = Field(description="Those whose turn it is.")
    text: str
    until: datetime | None = None


class CaseSummary(Value):
    id: str
    title: str
    status: CaseStatus
    round: int = Field(description="How many times it has been submitted.")
    lead: str
    chair: str | None = Field(description="Of the last round.")
    members: list[str] = Field(description="Of the last round, without the chair.")
    entities: list[str]
    opened_at: datetime
    earliest_publication: datetime | None = Field(
        description="When the last notice period ends. Null until approval, or while one is owed."
    )
    scheduled_for: datetime | None = None
    published_at: datetime | None = None
    has_release: bool = False
    insider: bool = Field(description="If false, it is published, and shows only who sat.")
    held: str | None = Field(None, description="Why it was not published as scheduled.")
    steps: list[str] = Field(default=[], description="Those that you may take now.")
    waiting_for: list[Wait] = Field(default=[])


class VoteView(Value):
    member: str
    vote: VoteKind
    reason: str | None
    at: datetime


class NoticeView(Value):
    entity: str
    grounds: str
    recipients: list[str]
    sent_at: datetime
    mailed: bool = Field(description="Whether the book sent it.")


class ReplyView(Value):
    entity: str
    outcome: ReplyOutcome
    text: str | None
    at: datetime


class CaseHistoryItem(Value):
    step: str
    round: int
    actor: str
    at: datetime
    reason: str | None
    details: dict[str, Any]


class CaseView(CaseSummary):
    """The votes, minutes, notices and replies are those that stand. `history` has voided ones."""

    version: int | None = Field(None, description="Send it as `expected_version` with an edit.")
    team: list[str] = Field(default=[])
    items: list[dict[str, Any]] = Field(default=[])
    ratings: list[str] = Field(default=[])
    disclosure: Disclosure | None = None
    await_announcement: bool = False
    announced: bool = False
    votes: list[VoteView] = Field(default=[])
    approved_at: datetime | None = None
    minutes: str | None = None
    minutes_summary: str | None = None
    close_needs: list[str] = Field(default=[], description="What the chair must give to approve.")
    notices: list[NoticeView] = Field(default=[])
    replies: list[ReplyView] = Field(default=[])
    calendar_deviation: str | None = Field(None, description="As given with the schedule.")
    history: list[CaseHistoryItem] = Field(default=[])
    warnings: list[str] = Field(default=[], description="About this write.")


class Obstacle(Value):
    """A refusal that the next step would meet."""

    rule: str | None
    source: str | None
    problem: str
    remedy: str

    @classmethod
    def of(cls, error: BookError) -> "Obstacle":
        rule = error.rule if isinstance(error, Refusal) else None
        faults = error.faults if isinstance(error, InvalidInput) else ()
        return cls(
            rule=rule.name if rule else None,
            source=rule.source if rule else None,
            problem=" ".join([error.problem, *(f"{str(f).rstrip('.')}." for f in faults)]),
            remedy=error.remedy,
        )


class Readiness(Value):
    """What stands between a case and its publication."""

    obstacles: list[Obstacle] = Field(
        description="For a draft, what `submit` would refuse; later, what `publish` would now."
    )
    missing_disclosure: list[str]
    notice_ends: dict[str, datetime | None] = Field(
        description="For each entity that is owed a notice. Null until it has had one."
    )
    publishable_from: datetime | None = Field(
        description="The first instant from now that notice periods and market hours allow."
    )
    why: list[str] = Field(description="What sets that instant.")
    needs_calendar_deviation: bool = Field(description="If it is published at that instant.")
    next_calendar_window: datetime | None = Field(description="The first that needs none.")


class PaperItem(Value):
    number: int = Field(description="Its place in the case, from 1.")
    summary: str = Field(description="The action in a sentence.")
    preview: ActionPreview = Field(description="With the calculation, as `basis`.")
    previous_inputs: dict[str, Any] | None
    changed_inputs: list[InputChange]
    history: list[HistoryItem] = Field(description="The rating's last few actions, oldest first.")


class Paper(Value):
    """What a member reads before voting."""

    case: str
    title: str
    round: int
    basis: Literal["frozen", "tried_now"] = Field(description="A draft is tried on today's book.")
    total: int = Field(description="How many actions the case has.")
    items: list[PaperItem]
    refusal: Obstacle | None = Field(description="If a draft's actions cannot be taken.")


class Candidate(Value):
    name: str
    title: str | None
    cannot_sit: str | None = Field(description="Why they cannot be a member, if so.")
    cannot_chair: str | None
